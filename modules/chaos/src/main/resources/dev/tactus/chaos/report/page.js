"use strict";
const run = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);
const COLOURS = {
  link: "#a9cdf5", cut: "#f7cb8b", partition: "#f2a765",
  kill: "#f19a94", pause: "#cdb6f0", restart: "#a4dcc0", suspected: "#f19a94",
};
const ROW_HEIGHT = 20;
const times = run.series[0].p50.map((_, slot) => (slot + 0.5) * run.slot);
let charts = [];

function add(parent, tag, text, className = "") {
  const element = parent.appendChild(document.createElement(tag));
  element.textContent = text;
  element.className = className;
  return element;
}

function describe() {
  const marks = { passed: "✓", undecided: "?", failed: "✗" };
  document.title = `${run.name}: ${run.summary.verdict}`;
  byId("name").textContent = run.name;
  byId("verdict").textContent = byId("verdict").className = run.summary.verdict;
  byId("description").textContent = run.description;
  byId("totals").textContent = run.totals;
  byId("setting").textContent = `Seed ${run.seed}, through ${run.network}.`;
  for (const check of run.summary.checks) {
    const text = `${marks[check.verdict]} ${check.name} (${check.found})`;
    const item = add(byId("checks"), "li", text, check.verdict);
    if (check.examples.length > 0) add(item, "pre", check.examples.join("\n"));
  }
  for (const step of run.steps) {
    const row = add(byId("steps"), "tr", "");
    for (const cell of [step.start, step.end, step.label]) add(row, "td", cell);
  }
  for (const series of run.series) add(byId("link"), "option", series.link ?? "all");
}

/** Every chart has the same margins and the same range of time, so they line up. */
function chart(id, options, data) {
  const timeAxis = { size: 28, values: (_, ticks) => ticks.map((tick) => `${tick} s`), space: 70 };
  const plot = new uPlot({
    ...options,
    width: byId(id).clientWidth,
    padding: [6, 24, 0, 0],
    cursor: { y: false, sync: { key: "time" } },
    scales: {
      x: { time: false, range: (_, min, max) => (max - min >= times.at(-1) - times[0] ? [0, run.length] : [min, max]) },
      y: options.y,
    },
    axes: [timeAxis, { size: 70, ...options.yAxis }],
  }, data, byId(id));
  charts.push(plot);
}

function lines(id, series) {
  const powersOfTen = (_, ticks) => ticks.map((tick) => (Number.isInteger(Math.log10(tick)) ? tick : null));
  const format = (_, value) => (value == null ? "–" : value.toLocaleString("en"));
  chart(id, {
    height: 150,
    y: { distr: 3 },
    yAxis: { grid: { filter: powersOfTen }, ticks: { show: false } },
    series: [
      { label: "time, s" },
      ...series.map(({ label, stroke }) => ({ label, stroke, width: 1.5, value: format })),
    ],
  }, [times, ...series.map(({ values }) => values)]);
}

/** Draws spans of time as labelled bars, each in the first row that is free. */
function bars(id, spans, emptyText) {
  const rowEnds = [];
  const placed = [...spans].sort((a, b) => a.start - b.start).map((span) => {
    let row = rowEnds.findIndex((end) => end <= span.start);
    if (row < 0) row = rowEnds.length;
    rowEnds[row] = Math.max(span.end, span.start + run.length / 300);
    return { ...span, row };
  });
  const rows = Math.max(1, rowEnds.length);
  const rowHeight = Math.min(ROW_HEIGHT, 220 / rows);
  const draw = (plot) => {
    const { ctx, bbox } = plot;
    const scale = uPlot.pxRatio;
    for (const span of placed) {
      const start = plot.valToPos(span.start, "x", true);
      const left = Math.max(bbox.left, start);
      const end = Math.max(plot.valToPos(span.end, "x", true), start + 3 * scale);
      const width = Math.min(bbox.left + bbox.width, end) - left;
      const top = bbox.top + span.row * rowHeight * scale;
      if (width <= 0) continue;
      ctx.save();
      ctx.fillStyle = COLOURS[span.kind];
      ctx.beginPath();
      ctx.rect(left, top, width, rowHeight * 0.9 * scale);
      ctx.fill();
      if (width > 30 * scale) {
        ctx.clip();
        ctx.fillStyle = "#1c2330";
        ctx.font = `${rowHeight * 0.6 * scale}px system-ui, sans-serif`;
        ctx.textAlign = "left";
        ctx.textBaseline = "middle";
        ctx.fillText(span.label, left + 4 * scale, top + rowHeight * 0.47 * scale);
      }
      ctx.restore();
    }
  };
  const tell = (plot) => {
    const time = plot.posToVal(plot.cursor.left, "x");
    const slack = (plot.scales.x.max - plot.scales.x.min) / 300;
    const now = spans.filter((span) => span.start <= time && time <= Math.max(span.end, span.start + slack));
    const text = plot.cursor.left < 0 ? "" : now.map((span) => span.label).join("; ");
    byId(`${id}-now`).textContent = spans.length === 0 ? emptyText : text;
  };
  chart(id, {
    height: rows * rowHeight + 36,
    y: { range: [0, 1] },
    yAxis: { values: () => [], ticks: { show: false }, grid: { show: false } },
    legend: { show: false },
    series: [{}, { paths: () => null, points: { show: false } }],
    hooks: { draw: [draw], setCursor: [tell], ready: [tell] },
  }, [times, times.map(() => null)]);
}

function render() {
  const series = run.series[byId("link").selectedIndex];
  charts.forEach((plot) => plot.destroy());
  charts = [];
  bars("faults", run.steps, "No faults.");
  lines("latency", [
    { label: "median", stroke: "#1f66c1", values: series.p50 },
    { label: "99th percentile", stroke: "#d1561a", values: series.p99 },
  ]);
  lines("delta", [{ label: series.link ? "δ" : "mean δ", stroke: "#7343c2", values: series.delta }]);
  const suspicions = run.suspicions.filter(({ link }) => !series.link || link === series.link);
  bars("suspicion", suspicions.map((span) => ({ ...span, kind: "suspected", label: span.link })), "Nobody was suspected.");
  lines("cost", [{ label: "cost a message", stroke: "#18794e", values: series.cost }]);
}

describe();
render();
byId("link").addEventListener("change", render);
addEventListener("resize", () => {
  charts.forEach((plot) => plot.setSize({ width: byId("faults").clientWidth, height: plot.height }));
});
