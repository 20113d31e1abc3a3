# From the checkout: docker build -f deploy/Dockerfile -t slipread .
FROM python:3.11-slim
COPY . /source
RUN pip install --no-cache-dir "/source[cluster]" && rm -r /source \
    && useradd --create-home --uid 1000 slipread && install -d -o slipread /workspace
# Prefect reads these as it is imported, which on a Dask worker is before any of slipread is.
ENV DO_NOT_TRACK=1 \
    PREFECT_SERVER_ANALYTICS_ENABLED=false \
    PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY=false \
    PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS=false
USER slipread
WORKDIR /workspace
CMD ["slipread", "serve", "--workspace", "/workspace"]
