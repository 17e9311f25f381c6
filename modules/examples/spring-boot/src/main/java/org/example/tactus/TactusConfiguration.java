package org.example.tactus;

import dev.tactus.ClusterKey;
import dev.tactus.Node;
import dev.tactus.NodeBuilder;
import io.micrometer.core.instrument.MeterRegistry;
import org.springframework.boot.actuate.health.HealthIndicator;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** Makes a node a bean, and shows its meters and its peers' health in Actuator. */
@Configuration(proxyBeanMethods = false)
@EnableConfigurationProperties(TactusProperties.class)
public class TactusConfiguration {

  /** Spring closes it, and so drains it, after the web server has finished its requests. */
  @Bean
  Node node(TactusProperties properties, MeterRegistry registry) {
    NodeBuilder builder =
        Node.builder(properties.name()).bind(properties.bind()).meterRegistry(registry);
    properties.peers().forEach(builder::peer);
    if (properties.keyFile() != null) {
      builder.key(ClusterKey.read(properties.keyFile().toPath()));
    }
    return builder.start();
  }

  @Bean
  HealthIndicator tactusHealthIndicator(Node node, TactusProperties properties) {
    return new PeersHealthIndicator(node, properties.peers().keySet());
  }
}
