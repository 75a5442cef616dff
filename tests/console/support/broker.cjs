// Apache Kafka as one node on loopback, from the jars that scripts/test-console fetches.

const { execFileSync, spawn } = require("node:child_process");
const { once } = require("node:events");
const fs = require("node:fs");
const net = require("node:net");
const { tempFolder } = require("./daemon.cjs");

/** A port that was free a moment ago. Give each server a host of its own, so that it stays free. */
async function freeAddress(host) {
  const probe = net.createServer().listen(0, host);
  await once(probe, "listening");
  const { port } = probe.address();
  await once(probe.close(), "close");
  return `${host}:${port}`;
}

/** Returns its address at once, since a daemon waits for its brokers. It ends with the test. */
async function startBroker(t) {
  let broker;
  t.after(() => broker?.kill("SIGKILL"));
  const folder = tempFolder(t);
  const [address, controller] = [await freeAddress("127.0.4.1"), await freeAddress("127.0.4.2")];
  const settings = {
    "node.id": 1,
    "process.roles": "broker,controller",
    "controller.quorum.voters": `1@${controller}`,
    "controller.listener.names": "CONTROLLER",
    listeners: `PLAINTEXT://${address},CONTROLLER://${controller}`,
    "log.dirs": `${folder}/data`,
    "transaction.state.log.num.partitions": 1,
    "transaction.state.log.replication.factor": 1,
    "transaction.state.log.min.isr": 1,
  };
  const config = `${folder}/server.properties`;
  fs.writeFileSync(
    config,
    Object.entries(settings)
      .map((pair) => `${pair.join("=")}\n`)
      .join(""),
  );

  const java = ["-Xmx512m", "-XX:TieredStopAtLevel=1", "-cp", `${process.env.TWOHOP_KAFKA_JARS}/*`];
  const format = ["format", "--config", config, "--cluster-id", "dHdvaG9wLXRlc3QtY2x1cw"];
  execFileSync("java", [...java, "kafka.tools.StorageTool", ...format], { stdio: "pipe" });
  broker = spawn("java", [...java, "kafka.Kafka", config], { stdio: "ignore" });
  return address;
}

module.exports = { freeAddress, startBroker };
