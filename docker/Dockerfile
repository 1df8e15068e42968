# From the top of the repository: docker build -f docker/Dockerfile -t scancast .
FROM debian:bookworm-slim AS build
WORKDIR /source
COPY . .
RUN ./run build && cd build && cpack && mv scancast_*.deb /scancast.deb

FROM debian:bookworm-slim
COPY --from=build /scancast.deb /tmp/scancast.deb
RUN apt-get update && apt-get install -y --no-install-recommends ca-certificates /tmp/scancast.deb \
 && rm -rf /tmp/scancast.deb /var/lib/apt/lists/* \
 && useradd --uid 10001 --no-create-home --shell /usr/sbin/nologin scancast \
 && install -d -o scancast -g scancast /data
COPY docker/healthcheck /usr/local/bin/healthcheck
USER 10001:10001
# A large scan needs scratch room while it is imported, and the volume may be all that can be written.
ENV SCANCAST_HOST=0.0.0.0 SCANCAST_DATA=/data TMPDIR=/data container=oci
VOLUME /data
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=3s --start-period=2m CMD ["healthcheck"]
ENTRYPOINT ["scancast"]
CMD ["serve"]
