"use strict";
// The structure plot, and abundance by group.

function abundanceRows(samples, columns) {
  const fields = [["mean", ""], ["lower", "-lower"], ["upper", "-upper"]];
  const headings = fields.flatMap(([, ending]) => SUBCOMMUNITIES.map((each) => each.id + ending));
  const row = (sample) => [...sampleCells(sample, columns), ...fields.flatMap(([name]) => EACH.map((k) => REPORT.abundance[name][k][sample]))];
  return [[...sampleHeadings(columns), ...headings], ...samples.map(row)];
}

const isLocal = (k) => SUBCOMMUNITIES[k].kind === "local";
const KEY_LETTERS = 48;

// Name a subcommunity and, if there is room or its largest member is still unnamed, who else is in it.
function keyEntry(k, hasRoom) {
  const { name, lead, share, leading } = SUBCOMMUNITIES[k];
  const fitting = (names, most) => {
    const lists = range(names.length).map((at) => spaced(names.slice(0, names.length - at).join(", ")));
    const list = lists.flatMap((each) => [each, shortened(each)]).find((each) => each.length <= most);
    return list ?? shortened(lists.at(-1) ?? "");
  };
  const [leaders, isLed] = [name.split(" + "), lead === "led"];
  const size = `${share < 0.005 ? "under 1" : Math.round(100 * share)}%${isLocal(k) ? " (local)" : ""}`;
  const first = `<b>${k + 1}.</b> ${isLed ? "Led" : "Marked"} by ${italic(fitting(leaders, KEY_LETTERS - 12 - size.length))}: ${size}`;
  const isNamed = (member) => [member, member.features[0]].some((each) => leaders.includes(each.name));
  const others = leading.filter((each, place) => !isNamed(each) && (place ? each.share >= 0.03 && each.is_certain !== false : !isLed));
  const second = `<br><span style="color:#535c66">with ${italic(fitting(others.map((each) => each.name), KEY_LETTERS - 5))}</span>`;
  return (hasRoom || !isLed) && others.length ? first + second : first;
}

function caption({ samples, columns: [group, sort] }) {
  const order = [group && `grouped by ${group.name}`, `sorted by ${sort.name}`].filter(Boolean).join(" and ");
  return [
    `Microbial subcommunities in ${samples.length.toLocaleString("en")} samples. Each column is a sample, divided among the ${EACH.length} subcommunities. Samples are ${order}.`,
    "The legend gives each subcommunity's leading taxa, and its share of the average sample.",
    EACH.some(isLocal) ? "A local subcommunity was not found again in separate halves of the study." : "",
    SAMPLES_IN_COLUMN > 1 ? `One sample in ${SAMPLES_IN_COLUMN} is drawn.` : "",
  ].join(" ").trim();
}

withFigure("structure", (figure) => {
  const arrange = arrangementMenus(figure, REPORT.abundance.mean);
  figure.show(({ isForPrint }) => {
    const [arranged, width] = [arrange(), isForPrint ? 1000 : figure.plot.clientWidth];
    // From the bottom, so that those that replicate are at the top of the picture and of its legend.
    const order = [...EACH].sort((a, b) => isLocal(b) - isLocal(a) || b - a);
    const hasRoom = EACH.length <= 10 || isForPrint;
    const traces = stackedTraces(arranged, REPORT.abundance.mean, SUBCOMMUNITIES, order);
    order.forEach((k, at) => (traces[at].name = keyEntry(k, hasRoom)));
    const key = 70 + Math.max(...order.map((_, at) => widthOf(traces[at].name)));
    const { xaxis, extra } = samplesAxis(arranged, width - 70 - key);
    const text = isForPrint ? wrapped(plain(caption(arranged)), 125) : "";
    const below = isForPrint ? 20 + 16 * text.split("<br>").length : 0;
    const keyHeight = 24 + order.reduce((sum, _, at) => sum + (traces[at].name.includes("<br>") ? 35 : 20), 0);
    const bars = Math.max(isForPrint ? 340 : Math.max(200, 320 - extra), keyHeight);
    return {
      traces,
      layout: {
        width, height: bars + 52 + extra + below, xaxis, hovermode: "x",
        yaxis: axis("Share of sample", { range: [0, 1], tickformat: ".0%", showgrid: false, fixedrange: true }),
        legend: { x: 1.01, traceorder: "reversed", itemclick: false, itemdoubleclick: false },
        annotations: isForPrint ? [{ text, xref: "paper", yref: "paper", x: 0, y: 0, xanchor: "left", yanchor: "top", yshift: -60 - extra, align: "left", showarrow: false }] : [],
        // Room enough that Plotly need not draw twice to fit its labels.
        margin: { l: 70, r: key, t: 8, b: 44 + extra + below },
      },
      note: ABOUT_THINNING,
      rows: () => abundanceRows(arranged.samples, arranged.columns),
    };
  });
});

withFigure("groups", (figure) => {
  const column = figure.menu("Group by", optionalColumns(), guessed("group"));
  figure.show(() => {
    const groups = groupsOf(column.value);
    const samples = groups.flatMap((each) => each.samples);
    const x = groups.flatMap((each, at) => each.samples.map(() => at));
    const { panels, layout, ticks } = subcommunityPanels(figure, 220, groups.map((each) => each.label));
    const traces = EACH.map((k) => {
      const [{ xaxis, yaxis, isFirst, ...place }, { colour }] = [panels[k], SUBCOMMUNITIES[k]];
      layout[`xaxis${suffix(k)}`] = axis("", { domain: place.x, anchor: yaxis, ...ticks });
      layout[`yaxis${suffix(k)}`] = axis(isFirst ? "Share of sample" : "", { domain: place.y, anchor: xaxis, tickformat: ".0%", rangemode: "tozero" });
      return {
        type: "box", x, y: samples.map((sample) => REPORT.abundance.mean[k][sample]), xaxis, yaxis,
        hovertext: samples.map((sample) => sampleTip(sample, [])), hoverinfo: "y+text",
        boxpoints: samples.length <= 200 ? "all" : "outliers", pointpos: 0, jitter: 0.5,
        line: { color: INK, width: 1 }, fillcolor: translucent(colour, 0.55), marker: { color: INK, size: 3, opacity: 0.6 },
      };
    });
    return { traces, layout, rows: () => abundanceRows(samples, [column.value]) };
  });
});
