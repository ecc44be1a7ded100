# A simulated supply base, planned over Kafka and shown in Grafana. See docs/operations/deploy.md.
name: psvplan

x-confined: &confined
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped
  logging:
    driver: json-file
    options: {max-size: 10m, max-file: "3"}

x-psvplan: &psvplan
  <<: *confined
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  init: true
  read_only: true
  tmpfs: [/tmp]

services:
  kafka:
    <<: *confined
    image: apache/kafka:4.4.0
    environment:
      CLUSTER_ID: cHN2cGxhbi1jb21wb3NlMQ
      KAFKA_NODE_ID: "1"
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: STACK://:19092,HOST://:9092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: STACK://kafka:19092,HOST://127.0.0.1:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: STACK:PLAINTEXT,HOST:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: STACK
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@kafka:9093
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: "1"
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      # On simulated time plans come every second or so, and a week of them would fill a disk.
      KAFKA_LOG_RETENTION_BYTES: "268435456"
      KAFKA_LOG_SEGMENT_BYTES: "134217728"
    ports: ["127.0.0.1:9092:9092"]
    volumes: ["kafka:/var/lib/kafka/data"]

  # Writes the twin's routes and products as the daemon's configuration, the first time.
  configure:
    <<: *psvplan
    restart: "no"
    entrypoint: [sh, -c]
    command: ["test -s twin.toml || psvplan feed --write-config twin.toml"]
    volumes: ["twin:/var/lib/psvplan"]
    healthcheck: {disable: true}

  psvplan:
    <<: *psvplan
    command: [serve, --config, /twin/twin.toml]
    environment:
      PSVPLAN_KAFKA__BOOTSTRAP_SERVERS: kafka:19092
      PSVPLAN_HTTP__READ_TOKEN_FILE: /run/secrets/read_token
      PSVPLAN_HTTP__WRITE_TOKEN_FILE: /run/secrets/write_token
    secrets: [read_token, write_token]
    ports: ["127.0.0.1:8080:8080"]
    volumes: ["store:/var/lib/psvplan", "cache:/var/cache/psvplan", "twin:/twin:ro"]
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8080/readyz')"]
      interval: 5s
      start_period: 10m # the first start compiles the solver
    stop_grace_period: 30s
    depends_on:
      configure: {condition: service_completed_successfully}
      kafka: {condition: service_started}

  feed:
    <<: *psvplan
    command: [feed, --config, twin.toml, --journal, journal.jsonl]
    environment:
      PSVPLAN_KAFKA__BOOTSTRAP_SERVERS: kafka:19092
    volumes: ["twin:/var/lib/psvplan"]
    healthcheck: {disable: true}
    depends_on:
      psvplan: {condition: service_healthy}

  prometheus:
    <<: *confined
    image: prom/prometheus:v3.5.0
    command:
      - --config.file=/etc/prometheus/prometheus.yml
      - --storage.tsdb.path=/prometheus
      - --web.listen-address=:9090
    secrets: [read_token]
    ports: ["127.0.0.1:9090:9090"]
    volumes: ["./prometheus:/etc/prometheus:ro", "prometheus:/prometheus"]

  grafana:
    <<: *confined
    image: grafana/grafana:12.3.0
    environment:
      GF_SECURITY_ADMIN_PASSWORD__FILE: /run/secrets/grafana_password
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/psvplan.json
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_ANALYTICS_CHECK_FOR_UPDATES: "false"
    secrets: [grafana_password]
    ports: ["127.0.0.1:3000:3000"]
    volumes:
      - ./grafana/provisioning/datasources:/etc/grafana/provisioning/datasources:ro
      - ./grafana/provisioning/dashboards:/etc/grafana/provisioning/dashboards:ro
      - ./grafana/dashboards:/etc/grafana/dashboards:ro
      - grafana:/var/lib/grafana
    depends_on:
      prometheus: {condition: service_started}

# make-secrets.sh writes these. There are no defaults.
secrets:
  read_token: {file: ./secrets/read_token}
  write_token: {file: ./secrets/write_token}
  grafana_password: {file: ./secrets/grafana_password}

volumes:
  cache:
  grafana:
  kafka:
  prometheus:
  store:
  twin:
