// Calls every method of toxiproxy-node-client on the API whose URL is the argument.
const assert = require("node:assert/strict");
const net = require("node:net");
const { once } = require("node:events");
const { Toxiproxy } = require("toxiproxy-node-client");

setTimeout(() => assert.fail("out of time"), 50_000).unref();

/** Returns what the proxy passes back of a text. */
async function echo(proxy, text) {
  const socket = net.connect(Number(proxy.listen.split(":").pop()), "127.0.0.1");
  socket.end(text);
  return Buffer.concat(await socket.toArray()).toString();
}

async function main() {
  const server = net.createServer((socket) => socket.on("error", () => {}).pipe(socket));
  await once(server.listen(0, "127.0.0.1"), "listening");
  const upstream = `127.0.0.1:${server.address().port}`;
  const toxiproxy = new Toxiproxy(process.argv[2]);
  assert.match(await toxiproxy.getVersion(), /2\.12\.0/);

  const proxy = await toxiproxy.createProxy({ listen: "localhost:0", name: "redis", upstream });
  await assert.rejects(toxiproxy.createProxy(proxy.toJson()), /409/);
  const thin = await proxy.addToxic({ attributes: { rate: 1000 }, type: "bandwidth" });
  assert.deepEqual(thin.toJson(), {
    attributes: { rate: 1000 },
    name: "bandwidth_downstream",
    stream: "downstream",
    toxicity: 1,
    type: "bandwidth",
  });
  assert.equal(await echo(proxy, "hello"), "hello");

  const limit = await proxy.addToxic({ attributes: { bytes: 4 }, type: "limit_data" });
  assert.equal(await echo(proxy, "hello"), "hell");
  await limit.update({ ...limit.toJson(), attributes: { bytes: 2 } });
  assert.equal(await echo(proxy, "hello"), "he");
  await (await proxy.getToxic(limit.name)).remove();
  await assert.rejects(proxy.getToxic(limit.name), /404/);

  for (const [type, attributes] of Object.entries({
    latency: { latency: 1, jitter: 1 },
    slow_close: { delay: 1 },
    slicer: { average_size: 2, size_variation: 1, delay: 10 },
    timeout: { timeout: 1 },
    reset_peer: { timeout: 1 },
  })) {
    const body = { attributes, name: type, stream: "upstream", toxicity: 0.5, type };
    assert.deepEqual((await proxy.addToxic(body)).toJson(), body);
  }

  assert.equal((await proxy.update({ ...proxy.toJson(), enabled: false })).enabled, false);
  await assert.rejects(echo(proxy, "hello"), /ECONNREFUSED/);
  await toxiproxy.reset();
  assert.equal(await echo(await toxiproxy.get("redis"), "hello"), "hello");

  const made = await toxiproxy.populate([{ listen: "127.0.0.1:0", name: "more", upstream }]);
  assert.equal(await echo(made.more, "hello"), "hello");
  await proxy.remove();
  assert.deepEqual(Object.keys(await toxiproxy.getAll()), ["more"]);
  server.close();
  console.log("passed");
}

main();
