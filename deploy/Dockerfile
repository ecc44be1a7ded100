# From the repository's root: docker build --file deploy/Dockerfile --tag psvplan .
ARG BASE_IMAGE=python:3.11-slim-bookworm

FROM ${BASE_IMAGE} AS build
COPY . /source
RUN python -m venv /opt/psvplan \
    && PIP_CONSTRAINT=/source/constraints.txt PIP_BUILD_CONSTRAINT=/source/constraints.txt \
    /opt/psvplan/bin/pip install --no-cache-dir "/source[postgres]"

FROM ${BASE_IMAGE}
RUN groupadd --gid 10001 psvplan \
    && useradd --uid 10001 --gid 10001 --home-dir /var/lib/psvplan --shell /usr/sbin/nologin psvplan \
    && install --directory --owner psvplan --group psvplan /var/lib/psvplan /var/cache/psvplan
COPY --from=build /opt/psvplan /opt/psvplan

# The solver is compiled at the first start, for the processor that it runs on, into /var/cache/psvplan.
# On this address the daemon refuses to start without a token.
ENV PATH=/opt/psvplan/bin:$PATH \
    XDG_CACHE_HOME=/var/cache \
    PSVPLAN_HTTP__HOST=0.0.0.0
USER 10001:10001
WORKDIR /var/lib/psvplan
VOLUME ["/var/lib/psvplan", "/var/cache/psvplan"]
EXPOSE 8080

# Not /readyz: a standby is in good health, and a restart would not bring Kafka back.
HEALTHCHECK --start-period=1m \
    CMD ["python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:8080/healthz')"]
ENTRYPOINT ["psvplan"]
CMD ["serve", "--config", "/etc/psvplan/psvplan.toml"]
