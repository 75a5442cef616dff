# shellcheck shell=bash
# Source this after common.sh.

# Fetches Apache Kafka's jars into build-tools, and tells the tests and benchmarks where they are.
need_kafka() {
  command -v java >/dev/null || need default-jre-headless
  command -v mvn >/dev/null || need maven
  # shellcheck disable=SC2154
  export TWOHOP_KAFKA_JARS=$root/build-tools/kafka
  local pom=$root/tests/kafka/pom.xml
  cmp -s "$pom" "$TWOHOP_KAFKA_JARS/pom.xml" && return
  rm -rf "$TWOHOP_KAFKA_JARS"
  mvn --batch-mode --quiet --file "$pom" -DoutputDirectory="$TWOHOP_KAFKA_JARS" \
    org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies >&2
  cp "$pom" "$TWOHOP_KAFKA_JARS"
}
