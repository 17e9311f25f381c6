// A publisher and a subscriber with MQTT.js's defaults. It publishes each line of its input, and prints what happens.
const mqtt = require("mqtt");
const readline = require("node:readline");

const [publisher, subscriber] = process.argv.slice(2).map((address) => mqtt.connect(`mqtt://${address}`));
for (const client of [publisher, subscriber]) {
  client.on("error", (error) => console.error(error.message));
}

subscriber.subscribe("from/a/mqttjs/#", { qos: 1 });
subscriber.on("message", (topic, payload, packet) => console.log(packet.dup ? "marked" : "received", `${payload}`));

const sent = new Set();
publisher.on("packetsend", ({ cmd, dup, payload }) => {
  if (cmd === "publish") {
    if (sent.has(`${payload}`) && !dup) {
      console.log("resent-unmarked", `${payload}`);
    }
    sent.add(`${payload}`);
  }
});
readline
  .createInterface({ input: process.stdin })
  .on("line", (number) =>
    publisher.publish("to/b/mqttjs/n", number, { qos: 1 }, (error) => error || console.log("acknowledged", number)))
  .on("close", () => process.exit());
