FROM python:3.12-slim

ENV PYTHONUNBUFFERED=1 SIPPR_DATA_DIR=/data
# The dependencies come first, so that their layer is kept when only SIPPR changes.
COPY requirements/base.txt /src/requirements/base.txt
RUN pip install --no-cache-dir --require-hashes -r /src/requirements/base.txt

COPY pyproject.toml README.md /src/
COPY reliability /src/reliability
COPY network /src/network
COPY decision_support /src/decision_support
COPY templates /src/templates
COPY static /src/static
RUN pip install --no-cache-dir --no-deps /src \
    && useradd --uid 1000 --create-home sippr \
    && install -d -m 700 -o sippr -g sippr /data

USER sippr
VOLUME /data
EXPOSE 8000
ENTRYPOINT ["sippr"]
CMD ["serve", "--host", "0.0.0.0"]
