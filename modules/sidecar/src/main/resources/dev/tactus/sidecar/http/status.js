// Polls /v1/status and draws a card for each peer. Names reach the page by textContent alone.
"use strict";

const POLL_MS = 1000;
const KEPT_SAMPLES = 300;
const MOST_CARDS = 20;
const CHART_HEIGHT = 110;

// A series gets the peer's ledger page, the page before it, and the seconds between the two.
const rate = (key) => (now, before, seconds) =>
  before && now[key] >= before[key] ? (now[key] - before[key]) / seconds : null;
const megabits = (bytes) => (...pages) => (bytes(...pages) ?? NaN) * 8e-6;
const percent = (part, whole) => (...pages) => (100 * (part(...pages) ?? NaN)) / (whole(...pages) || 1);
const CHARTS = [
  { label: "Loss", unit: "%", series: { out: (p) => 100 * p.lossOut, in: (p) => 100 * p.lossIn } },
  { label: "One-way delay", unit: " ms", series: { "": (p) => p.oneWayDelayMs } },
  { label: "Queueing delay", unit: " ms", series: { "": (p) => p.queueingDelayMs } },
  {
    label: "Link out",
    unit: " Mbit/s",
    series: { sent: megabits(rate("bytesSent")), capacity: megabits((p) => p.capacityBytesPerSecond) },
  },
  {
    label: "Heartbeat period δ",
    unit: " ms",
    series: { asked: (p) => p.requestedHeartbeatMs, own: (p) => p.heartbeatPeriodMs },
  },
  {
    label: "Mean cost per message",
    unit: "",
    series: { realized: (p) => p.costPerMessage, predicted: (p) => p.predictedCostPerMessage },
  },
  { label: "Backlog", unit: " unconfirmed", counted: true, series: { "": (p) => p.messagesUnconfirmed } },
  {
    label: "Messages a second",
    unit: "",
    series: { out: rate("messagesConfirmed"), in: rate("messagesDelivered") },
  },
  { label: "Repair", unit: "% of bytes out", series: { "": percent(rate("repairBytesSent"), rate("bytesSent")) } },
  {
    label: "Datagrams recovered a second",
    unit: "",
    series: { out: rate("datagramsRecoveredByPeer"), in: rate("datagramsRecovered") },
  },
];

// A column gets the same three, for one path.
const withUnit = (unit, read) => (...pages) => {
  const value = read(...pages);
  return Number.isFinite(value) ? format(value) + unit : "–";
};
const PATH_COLUMNS = [
  (p) => p.state,
  (p) => p.address,
  withUnit(" ms", (p) => p.oneWayDelayMs || null),
  withUnit("%", (p) => (p.oneWayDelayMs ? 100 * p.lossOut : null)),
  withUnit(" Mbit/s", megabits(rate("bytesSent"))),
  withUnit(" Mbit/s", megabits((p) => p.capacityBytesPerSecond)),
  (p) => billed(p.bytesSent),
  (p) => billed(p.bytesReceived),
  withUnit("", (p) => p.sendingCost),
];

const element = (id) => document.getElementById(id);
const stamp = (id) => element(id).content.firstElementChild.cloneNode(true);
const color = (name) => getComputedStyle(document.documentElement).getPropertyValue(name);
const digits = new Intl.NumberFormat("en", { maximumSignificantDigits: 3, notation: "compact" });
const format = (value) => (value === null ? "–" : digits.format(value));
const clock = (seconds) => new Date(seconds * 1000).toLocaleTimeString("en-GB");

function setText(part, text) {
  // Rewriting the same text would undo the reader's selection.
  if (part.textContent !== text) part.textContent = text;
  return part;
}

function setCount(parent, count, create) {
  while (parent.children.length < count) parent.append(create());
  while (parent.children.length > count) parent.lastElementChild.remove();
}

/** One small chart, with the value under the pointer, or else the latest, in its caption. */
class Chart {
  constructor(parent, spec, card) {
    this.spec = spec;
    this.card = card;
    this.columns = Object.keys(spec.series).map(() => []);
    const figure = parent.appendChild(stamp("chart"));
    figure.querySelector(".label").textContent = spec.label;
    this.captions = this.columns.map(() =>
      figure.querySelector(".values").appendChild(document.createElement("span")));
    const box = figure.querySelector(".plot");
    this.plot = new uPlot(this.options(), [card.times, ...this.columns], box);
    this.sizer = new ResizeObserver(() =>
      this.plot.setSize({ width: box.clientWidth, height: CHART_HEIGHT }));
    this.sizer.observe(box);
  }

  options() {
    const axis = { stroke: () => color("--soft"), ticks: { show: false }, font: "11px system-ui" };
    const lines = this.columns.map((_, i) => ({
      stroke: () => color(i ? "--second" : "--first"),
      dash: i ? [5, 3] : [],
      width: 1.5,
      points: { show: false },
    }));
    return {
      width: 300,
      height: CHART_HEIGHT,
      padding: [8, 24, 0, 0],
      legend: { show: false },
      cursor: { y: false, drag: { x: false } },
      scales: { y: { range: (_, min, max) => [0, max > 0 ? 1.1 * max : 1] } },
      axes: [
        { ...axis, size: 22, space: 80, grid: { show: false }, incrs: [1, 2, 5, 10, 30, 60, 120, 600, 3600], values: (_, ticks) => ticks.map(clock) },
        { ...axis, size: 42, space: 24, grid: { stroke: () => color("--rule"), width: 1 }, values: (_, ticks) => ticks.map(format) },
      ],
      series: [{}, ...lines],
      hooks: { drawClear: [(plot) => this.shadeOutages(plot)], setCursor: [() => this.caption()] },
    };
  }

  shadeOutages(plot) {
    const { times, states } = this.card;
    const x = (i) => Math.round(plot.valToPos(times[i], "x", true));
    plot.ctx.save();
    plot.ctx.fillStyle = color("--outage");
    for (let i = 1; i < times.length; i++) {
      if (states[i] === "suspected") {
        plot.ctx.fillRect(x(i - 1), plot.bbox.top, x(i) - x(i - 1), plot.bbox.height);
      }
    }
    plot.ctx.restore();
  }

  add(page, before, seconds) {
    Object.values(this.spec.series).forEach((read, i) => {
      // Of a peer that was never heard, the estimates are only assumptions.
      const known = page.state !== "connecting" || this.spec.counted;
      const value = known ? read(page, before, seconds) : null;
      keep(this.columns[i], Number.isFinite(value) ? value : null);
    });
    this.plot.setData([this.card.times, ...this.columns]);
    this.caption();
  }

  caption() {
    const at = this.plot?.cursor.idx ?? this.card.times.length - 1;
    Object.keys(this.spec.series).forEach((name, i) => {
      const value = this.columns[i][at] ?? null;
      this.captions[i].textContent = `${name} ${value === null ? "unknown" : format(value) + this.spec.unit}`;
    });
  }

  remove() {
    this.sizer.disconnect();
    this.plot.destroy();
  }
}

class Card {
  times = [];
  states = [];

  constructor(name) {
    this.root = element("peers").appendChild(stamp("peer"));
    this.set("h2", name);
    this.charts = CHARTS.map((spec) => new Chart(this.root.querySelector(".charts"), spec, this));
  }

  set(selector, text) {
    return setText(this.root.querySelector(selector), text);
  }

  showPaths(paths, seconds) {
    const names = Object.keys(paths);
    const before = new Map(Object.entries(this.before?.paths ?? {}));
    const body = this.root.querySelector(".paths tbody");
    this.root.querySelector(".paths").hidden = names.length === 0;
    setCount(body, names.length, () => document.createElement("tr"));
    names.forEach((name, place) => {
      const row = body.rows[place];
      const texts = [name, ...PATH_COLUMNS.map((column) => column(paths[name], before.get(name), seconds))];
      setCount(row, texts.length, () => document.createElement("td"));
      texts.forEach((text, i) => setText(row.cells[i], text));
      row.cells[1].dataset.state = paths[name].state;
    });
  }

  update(page, now) {
    this.set(".state", page.state).dataset.state = page.state;
    this.set(".address", page.address);
    this.set(".trouble", page.trouble);
    this.set(".reason", page.reason);
    const seconds = now - this.times.at(-1);
    this.showPaths(page.paths, seconds);
    keep(this.times, now);
    keep(this.states, page.state);
    this.charts.forEach((chart) => chart.add(page, this.before, seconds));
    this.before = page;
  }

  remove() {
    this.charts.forEach((chart) => chart.remove());
    this.root.remove();
  }
}

function keep(samples, sample) {
  if (samples.push(sample) > KEPT_SAMPLES) samples.shift();
}

const cards = new Map();

/** Of too many peers, those in trouble come first. */
function chooseCards(peers) {
  const crowded = peers.size > MOST_CARDS;
  const search = crowded ? element("search").value.toLowerCase() : "";
  const isUp = (name) => Number(peers.get(name).state === "up");
  const names = [...peers.keys()].filter((name) => name.toLowerCase().includes(search));
  const chosen = names.sort((a, b) => isUp(a) - isUp(b)).slice(0, MOST_CARDS).sort();
  element("finder").hidden = !crowded;
  element("shown").textContent = `${chosen.length} of ${peers.size} shown`;
  return chosen;
}

// Writes a value in the largest of the units that it fills.
function scaled(value, units) {
  const [size, unit] = units.findLast(([least]) => value >= least) ?? units[0];
  return `${Number((value / size).toPrecision(3))} ${unit}`;
}
const size = (bytes) => scaled(bytes, [[1, "B"], [2 ** 10, "KiB"], [2 ** 20, "MiB"], [2 ** 30, "GiB"]]);
const span = (ms) => scaled(ms, [[1, "ms"], [1e3, "s"], [6e4, "min"], [36e5, "h"], [864e5, "d"]]);

function showStore(store) {
  element("store").hidden = !store;
  if (!store) return;
  element("stored").textContent = `${store.outboxMessages} in the outbox · ${store.inboxMessages} in the inbox · ` +
    `dead letters: ${store.deadLetters} · ${size(store.usedBytes)} of ${size(store.maxBytes)}`;
  element("store-trouble").textContent = store.trouble;
  element("backlog").hidden = store.backlogs.length === 0;
  const body = element("backlog").tBodies[0];
  body.replaceChildren();
  for (const { direction, peer, channel, messages, bytes, ageMs } of store.backlogs.slice(0, MOST_CARDS)) {
    const row = body.insertRow();
    [`${direction === "outbox" ? "to" : "from"} ${peer}`, channel, messages, size(bytes), span(ageMs)]
      .forEach((text) => { row.insertCell().textContent = text; });
  }
}

// Carriers count in powers of ten.
const billed = (bytes) => scaled(bytes, [[1, "B"], [1e3, "kB"], [1e6, "MB"], [1e9, "GB"]]);

// The node and each link have the same keys for a budget.
const spending = (owner) =>
  `${billed(owner.budgetSpentBytes)} of ${billed(owner.budgetBytes)} spent in the last ` +
  `${span(owner.budgetPeriodMs)} · forecast ${billed(owner.budgetForecastBytes)} · ` +
  `${billed(owner.budgetAheadBytes)} ahead of its pace`;

function showBudget(ledger) {
  element("budget").hidden = !ledger.budgetBytes;
  if (!ledger.budgetBytes) return;
  element("spent").textContent = spending(ledger);
  element("spent-share").value = ledger.budgetSpentBytes / ledger.budgetBytes;
}

function showLinks(links) {
  element("links").hidden = links.length === 0;
  setCount(element("link-rows"), links.length, () => stamp("link"));
  links.forEach(([name, link], place) => {
    const part = (selector) => element("link-rows").children[place].querySelector(selector);
    const state = link.up ? "up" : "down";
    setText(part("bdi"), name);
    setText(part(".state"), state).dataset.state = state;
    setText(part(".address"), link.budgetBytes ? spending(link) : "no budget of its own");
    part("meter").hidden = !link.budgetBytes;
    if (link.budgetBytes) part("meter").value = link.budgetSpentBytes / link.budgetBytes;
  });
}

function show({ name, mailbox, store, ledger }) {
  showBudget(ledger);
  showLinks(Object.entries(ledger.links));
  showStore(store);
  const peers = new Map(Object.entries(ledger.peers));
  const up = [...peers.values()].filter((page) => page.state === "up").length;
  const age = mailbox.waiting ? ` (the oldest for ${format(mailbox.oldestWaitMs / 1000)} s)` : "";
  document.title = `${name} · Tactus`;
  element("name").textContent = name;
  element("summary").textContent = `${up} of ${peers.size} peers up · incoming: ` +
    `${mailbox.waiting} waiting for a consumer${age}, ${mailbox.leased} taken and unconfirmed`;
  element("empty").hidden = peers.size > 0;

  const chosen = chooseCards(peers);
  for (const [peer, card] of cards) {
    if (!chosen.includes(peer)) {
      card.remove();
      cards.delete(peer);
    }
  }
  const now = (performance.timeOrigin + performance.now()) / 1000;
  chosen.forEach((peer, place) => {
    if (!cards.has(peer)) cards.set(peer, new Card(peer));
    const card = cards.get(peer);
    const there = element("peers").children[place];
    if (there !== card.root) there.before(card.root);
    card.update(peers.get(peer), now);
  });
}

function notify(text, stale) {
  element("notice").textContent = text;
  element("notice").hidden = !text;
  element("peers").classList.toggle("stale", stale);
}

async function poll() {
  const token = sessionStorage.getItem("token");
  try {
    const response = await fetch("v1/status", {
      headers: token ? { Authorization: `Bearer ${token}` } : {},
      signal: AbortSignal.timeout(5000),
    });
    const body = await response.json();
    if (response.status === 401) {
      notify(token ? "The token is wrong." : "", true);
      element("login").hidden = false;
      return;
    }
    if (response.ok) {
      show(body);
      notify(body.draining ? "The sidecar is shutting down." : "", false);
    } else {
      notify(`The sidecar refuses: ${body.detail}`, true);
    }
  } catch (failure) {
    notify(`The sidecar does not answer (${failure.message}). Trying again.`, true);
  }
  setTimeout(poll, POLL_MS);
}

element("login").addEventListener("submit", (event) => {
  event.preventDefault();
  // No token has other characters, and a header could not carry them.
  sessionStorage.setItem("token", element("token").value.trim().replace(/[^!-~]/g, "?"));
  element("login").hidden = true;
  poll();
});
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () =>
  cards.forEach((card) => card.charts.forEach((chart) => chart.plot.redraw(false))));
poll();
