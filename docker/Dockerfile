# Any Debian-like base with Python 3.11 or later and its venv module.
ARG BASE_IMAGE=docker.io/library/python:3.11-slim-bookworm

FROM ${BASE_IMAGE} AS build
# For `strip`. Nothing of it reaches the image, so its version does not matter.
# hadolint ignore=DL3008
RUN apt-get update -qq \
    && apt-get install -y -qq --no-install-recommends binutils \
    && rm -rf /var/lib/apt/lists/*
WORKDIR /source
COPY pyproject.toml README.md requirements/lock.txt ./
COPY shared shared
COPY services services
COPY workers workers
COPY docker/trim.py ./
RUN python3 -m venv /opt/withstand \
    && /opt/withstand/bin/pip install --no-cache-dir --no-compile --constraint lock.txt '.[fonts,netcdf,s3]' \
    && /opt/withstand/bin/pip uninstall --yes pip setuptools \
    && /opt/withstand/bin/python -X no_debug_ranges trim.py

FROM ${BASE_IMAGE}
# A new volume takes the owner of the folder that it is mounted on.
RUN useradd --uid 10001 --create-home withstand \
    && install --directory --owner withstand --mode 700 /home/withstand/withstand-data
COPY --from=build /opt/withstand /opt/withstand
# A published port does not arrive on loopback, so `serve` listens on every address, and needs a key.
ENV PATH=/opt/withstand/bin:$PATH \
    NUMBA_CACHE_DIR=/home/withstand/kernels \
    MPLCONFIGDIR=/home/withstand/matplotlib \
    WITHSTAND_SERVE_HOST=0.0.0.0 \
    WITHSTAND_FIRST_KEY=true
USER 10001
WORKDIR /home/withstand
# For the building machine's processor. On another kind, a worker compiles them again as it starts.
RUN withstand warm
COPY examples examples
EXPOSE 8000
ENTRYPOINT ["withstand"]
CMD ["--help"]
