# From the root of the checkout: docker build -f deploy/docker/Dockerfile -t tactus:0.1.0 .
FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /src
COPY . .
RUN mvn -B -q -Dmaven.test.skip=true -Dmaven.javadoc.skip=true -Prelease -pl deploy -am package
RUN mkdir /out && tar -xzf deploy/target/tactus-*.tar.gz --strip-components=1 -C /out

FROM eclipse-temurin:17-jre
COPY --from=build /out /usr/local
# A volume mounted here takes this mode, so that it serves any user that the container is given.
RUN install -d -m 1777 /var/lib/tactus
USER 10001:10001
ENV JAVA_OPTS="-XX:MaxRAMPercentage=40 -XX:+ExitOnOutOfMemoryError"
ENV TACTUS_LOG_FORMAT="json"
EXPOSE 7400/udp 7480
ENTRYPOINT ["/usr/local/bin/tactus"]
CMD ["sidecar"]
