<?xml version="1.0" encoding="UTF-8"?>
<!-- A project of its own, so that Spring Boot chooses Netty, Micrometer and SLF4J, as in yours. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.springframework.boot</groupId>
    <artifactId>spring-boot-starter-parent</artifactId>
    <version>3.5.6</version>
    <relativePath/>
  </parent>

  <groupId>org.example</groupId>
  <artifactId>services</artifactId>
  <version>1</version>

  <properties>
    <java.version>17</java.version>
    <tactus.version>0.1.0</tactus.version>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.tactus</groupId>
      <artifactId>tactus-node</artifactId>
      <version>${tactus.version}</version>
    </dependency>
    <dependency>
      <groupId>org.springframework.boot</groupId>
      <artifactId>spring-boot-starter-web</artifactId>
    </dependency>
    <dependency>
      <groupId>org.springframework.boot</groupId>
      <artifactId>spring-boot-starter-actuator</artifactId>
    </dependency>
    <dependency>
      <groupId>io.micrometer</groupId>
      <artifactId>micrometer-registry-prometheus</artifactId>
      <scope>runtime</scope>
    </dependency>
  </dependencies>

  <build>
    <finalName>service</finalName>
    <plugins>
      <!-- One jar for each service. -->
      <plugin>
        <groupId>org.springframework.boot</groupId>
        <artifactId>spring-boot-maven-plugin</artifactId>
        <executions>
          <execution>
            <id>repackage</id>
            <configuration>
              <classifier>orders</classifier>
              <mainClass>org.example.orders.OrdersApplication</mainClass>
            </configuration>
          </execution>
          <execution>
            <id>billing</id>
            <goals>
              <goal>repackage</goal>
            </goals>
            <configuration>
              <classifier>billing</classifier>
              <mainClass>org.example.billing.BillingApplication</mainClass>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
