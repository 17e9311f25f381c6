"use strict";

const curves = JSON.parse(document.getElementById("curves").textContent);
const colours = {
  "total": "#1c2430",
  "waiting": "#0072b2",
  "mean wait": "#0072b2",
  "copies and acks": "#d55e00",
  "heartbeats": "#009e73",
  "trivial": "#6b7280",
  "sender": "#0072b2",
  "receiver": "#d55e00",
  "heartbeat": "#009e73",
  "receiver-heartbeat": "#cc79a7",
};
// These two often cost just what another protocol does, and dashes let both lines show.
const dashed = new Set(["heartbeat", "receiver-heartbeat"]);

function figure(value) {
  if (value === null) {
    return "";
  }
  const rounded = Number(value.toPrecision(4));
  const plain = rounded === 0 || (rounded >= 1e-3 && rounded < 1e6);
  return plain ? String(rounded) : rounded.toExponential();
}

function label(plot, text, x, line, colour) {
  const {ctx, bbox} = plot;
  const gap = 6 * devicePixelRatio;
  ctx.save();
  ctx.font = `600 ${13 * devicePixelRatio}px system-ui, sans-serif`;
  ctx.textAlign = "left";
  ctx.textBaseline = "top";
  ctx.fillStyle = colour;
  const width = ctx.measureText(text).width;
  const fits = x + gap + width < bbox.left + bbox.width;
  ctx.fillText(text, fits ? x + gap : x - gap - width, bbox.top + gap + line * 3 * gap);
  ctx.restore();
}

function shadeWinners(plot, bands) {
  const {ctx, bbox, scales} = plot;
  const position = ratio =>
    plot.valToPos(Math.min(scales.x.max, Math.max(scales.x.min, ratio)), "x", true);
  bands.forEach((band, index) => {
    const left = position(band.fromRatio);
    const right = position(band.toRatio === "infinite" ? Infinity : band.toRatio);
    if (right > left) {
      ctx.fillStyle = colours[band.protocol] + "1c";
      ctx.fillRect(left, bbox.top, right - left, bbox.height);
      label(plot, `${band.protocol} wins`, left, 1 + index, colours[band.protocol]);
    }
  });
}

function mark(plot, chart) {
  const {ctx, bbox, scales} = plot;
  if (chart.mark >= scales.x.min && chart.mark <= scales.x.max) {
    const x = plot.valToPos(chart.mark, "x", true);
    ctx.fillStyle = colours.total;
    ctx.fillRect(x, bbox.top, devicePixelRatio, bbox.height);
    label(plot, chart.markLabel, x, 0, colours.total);
  }
}

function priceAt(chart, point) {
  return chart.prices?.[point] === undefined ? "" : ` at c-wait ${figure(chart.prices[point])}`;
}

function draw(id, chart, xLabel, yLabel, yRange) {
  const box = document.getElementById(id);
  const size = () => ({width: box.clientWidth, height: 360});
  const values = (plot, ticks) => ticks.map(figure);
  const x = chart.xRange ? {range: chart.xRange} : {distr: 3, range: (plot, low, high) => [low, high]};
  const options = {
    ...size(),
    scales: {x: {time: false, ...x}, y: {range: yRange}},
    axes: [{label: xLabel, values}, {label: yLabel, values, size: 60}],
    series: [
      {label: xLabel, value: (plot, value) => figure(value)},
      ...chart.series.map(series => ({
        label: series.label,
        stroke: colours[series.label],
        width: series.label === "total" ? 3 : 2,
        dash: dashed.has(series.label) ? [8, 6] : [],
        points: {show: chart.prices !== undefined},
        value: (plot, value, index, point) =>
          value === null && point !== null ? "infinite" : figure(value) + priceAt(chart, point),
      })),
    ],
    hooks: {draw: [plot => shadeWinners(plot, chart.bands ?? []), plot => mark(plot, chart)]},
  };
  const plot = new uPlot(options, [chart.x, ...chart.series.map(series => series.y)], box);
  addEventListener("resize", () => plot.setSize(size()));
}

const {x: bytes, series: [{y: waits}], ownWait} = curves.byBytes;
// A low price can make a batch wait for minutes, which would flatten all that is of interest.
const longest = Math.min(Math.max(...waits), Math.max(5 * Math.min(...waits), 2 * ownWait));
const byBytes = {...curves.byBytes, xRange: [0, 1.1 * Math.max(1, ...bytes)]};
draw("by-bytes", byBytes, "IP bytes per message", "mean wait in ms", [0, longest > 0 ? 1.1 * longest : 1]);

const totals = curves.byPeriod.series[0].y.filter(cost => cost !== null);
const ceiling = Math.min(1.1 * Math.max(...totals), 3 * Math.min(...totals));
draw("by-period", curves.byPeriod, "period in ms", "cost per message", [0, ceiling > 0 ? ceiling : 1]);
draw("by-price", curves.byPrice, "c-wait / c-send", "times the cheapest", [0.9, 4]);
