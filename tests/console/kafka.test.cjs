// The console of a daemon whose log is Kafka's, and of one that has only a part of the graph.

const assert = require("node:assert/strict");
const { test } = require("node:test");
const { freeAddress, startBroker } = require("./support/broker.cjs");
const {
  assertAccessible,
  becomes,
  card,
  dots,
  figure,
  idsOf,
  lines,
  open,
  search,
  shows,
} = require("./support/browser.cjs");
const { Daemon, EDGES } = require("./support/daemon.cjs");

// The limit is only so that the wait for a broker that did not start ends.
test("with a Kafka broker", { timeout: 300_000 }, async (t) => {
  const broker = await startBroker(t);
  const flagsFor = (topic) => [
    `--kafka-brokers=${broker}`,
    `--kafka-topic=${topic}`,
    "--kafka-create-topic",
  ];

  await t.test("the overview of a replica follows what another writes", async (t) => {
    const writer = await Daemon.start(t, ...flagsFor("replicated"));
    const replica = await Daemon.start(t, ...flagsFor("replicated"));
    const page = await open(t, replica);
    await page.getByText("The graph is empty.").waitFor();

    writer.ingest(EDGES);
    await becomes(() => idsOf(page), writer.ids("top", "20"));
    await becomes(() => figure(page, "Edges"), ["7", "undirected"]);
    await becomes(() => figure(page, "Kafka lag"), ["0", "messages not yet applied"]);
    assert.equal((await figure(page, "Batches"))[1], "from the topic replicated");
    assert.deepEqual(await figure(page, "Partitions"), []);
    await assertAccessible(page);
  });

  await t.test(
    "a partition shows the whole graph, and names a partition that is lost",
    async (t) => {
      const peers = await Promise.all([1, 2, 3].map((host) => freeAddress(`127.0.5.${host}`)));
      const daemons = [];
      for (const [i, address] of peers.entries()) {
        const part = [`--listen=${address}`, `--partition=${i}/3`, `--peers=${peers}`];
        daemons.push(await Daemon.start(t, ...flagsFor("split"), ...part));
      }
      daemons[0].ingest(EDGES);
      const page = await open(t, daemons[1]);
      await becomes(() => idsOf(page), ["c", "b", "d", "a", "e", "f"]);
      assert.deepEqual(await figure(page, "Edges"), ["7", "undirected"]);
      assert.deepEqual(await figure(page, "Partitions"), ["3", "answered by partition 1"]);
      await assertAccessible(page);

      await search(page, "A");
      await page.getByRole("link", { name: "a", exact: true }).click();
      await shows(page, "a");
      assert.deepEqual(await dots(page, "hop2"), ["d", "e"]);
      assert.equal((await lines(page)).length, 6);
      assert.deepEqual(await idsOf(card(page, "Second hop")), ["d", "e"]);

      await daemons[2].kill();
      await page.getByRole("alert").getByText("partition 2").waitFor();
      await daemons[2].launch();
      await becomes(() => page.getByRole("alert").textContent(), "");
    },
  );
});
