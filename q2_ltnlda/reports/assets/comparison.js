"use strict";
// Several models: the flow between their subcommunities, and their abundances side by side.

const MODELS = REPORT.models;
const byLineage = ({ subcommunities }) => range(subcommunities.length).sort((a, b) => subcommunities[a].lineage - subcommunities[b].lineage);

// Put each subcommunity next to those that feed it, so that few bands cross.
function placeBlocks(gap) {
  const tops = [];
  MODELS.forEach(({ subcommunities }, at) => {
    const source = (k) => {
      const links = REPORT.links.filter((link) => link.model === at - 1 && link.to === k);
      const middle = (link) => tops[at - 1][link.from] + MODELS[at - 1].subcommunities[link.from].share / 2;
      return links.length ? links.reduce((sum, link) => sum + link.share * middle(link), 0) / subcommunities[k].share : at + k;
    };
    let next = (-gap * subcommunities.length) / 2;
    tops.push([]);
    for (const k of range(subcommunities.length).sort((a, b) => source(a) - source(b))) {
      tops[at][k] = next;
      next += subcommunities[k].share + gap;
    }
  });
  return tops;
}

function filled(x, y, fillcolor, text) {
  return { x, y, text, fillcolor, mode: "lines", line: { width: 0 }, fill: "toself", hoveron: "fills", hoverinfo: "text" };
}

if (MODELS.length > 1) {
  const [HALF_WIDTH, STEPS] = [0.012 * MODELS.length, range(25).map((step) => step / 24)];
  const tops = placeBlocks(0.04);
  const nameOf = (model, k) => `${MODELS[model].name}, ${titleOf(MODELS[model].subcommunities[k])}`;
  const figure = new Figure("flow");
  figure.show(() => {
    const [leaving, arriving] = [0, 1].map(() => tops.map((column) => [...column]));
    const order = (link) => tops[link.model][link.from] + tops[link.model + 1][link.to];
    const bands = [...REPORT.links].sort((a, b) => order(a) - order(b)).map(({ model, from, to, share, similarity }) => {
      const [start, end] = [leaving[model][from], arriving[model + 1][to]];
      leaving[model][from] += share;
      arriving[model + 1][to] += share;
      const x = STEPS.map((step) => model + HALF_WIDTH + step * (1 - 2 * HALF_WIDTH));
      const y = STEPS.map((step) => start + (end - start) * step * step * (3 - 2 * step));
      const colour = translucent(MODELS[model].subcommunities[from].colour, 0.1 + 0.45 * similarity);
      const text = `${nameOf(model, from)} to ${nameOf(model + 1, to)}<br>${percent(share)} of the abundance; similarity ${similarity.toFixed(2)}`;
      return filled([...x, ...[...x].reverse()], [...y, ...y.map((edge) => edge + share).reverse()], colour, text);
    });
    const places = MODELS.flatMap(({ subcommunities }, at) => subcommunities.map((each, k) => ({ ...each, at, k, top: tops[at][k] })));
    const blocks = places.map(({ at, k, top, share, colour, leading }) => {
      const text = [nameOf(at, k), ...leading.map((label) => taxon(label))].join("<br>");
      return filled([-1, 1, 1, -1].map((side) => at + side * HALF_WIDTH), [top, top, top + share, top + share], colour, text);
    });
    return {
      traces: [...bands, ...blocks],
      layout: {
        height: Math.max(480, 44 * Math.max(...MODELS.map((model) => model.subcommunities.length))),
        showlegend: false,
        xaxis: axis("", { tickvals: range(MODELS.length), ticktext: MODELS.map((model) => `<b>${model.name}</b><br>${model.kind}`), side: "top", showgrid: false, showline: false, range: [-0.25, MODELS.length - 0.75] }),
        yaxis: { visible: false, autorange: "reversed" },
        annotations: places.map((place) => {
          const side = place.at < MODELS.length - 1 ? 1 : -1;
          const where = { x: place.at + side * HALF_WIDTH, y: place.top + place.share / 2, xanchor: side > 0 ? "left" : "right" };
          // The last two models share the space between them.
          const [title, room] = [titleOf(place, 20, true), (figure.plot.clientWidth - 90) / (MODELS.length - 0.5) / 2 - 30];
          return { text: widthOf(title) < room ? title : String(place.k + 1), showarrow: false, ...where };
        }),
      },
      note: "A paler band joins subcommunities that are less alike.",
      rows: () => [
        ["from-model", "from", "to-model", "to", "share", "similarity"],
        ...REPORT.links.map(({ model, from, to, share, similarity }) => [
          MODELS[model].name, MODELS[model].subcommunities[from].id, MODELS[model + 1].name, MODELS[model + 1].subcommunities[to].id, share, similarity,
        ]),
      ],
    };
  });
}

{
  const figure = new Figure("side-by-side");
  const arrange = arrangementMenus(figure, MODELS[0].abundance);
  figure.show(() => {
    const arranged = arrange();
    const domain = (at) => band(at, MODELS.length, 0.18);
    const { xaxis, extra } = samplesAxis(arranged, figure.plot.clientWidth - 90);
    const layout = {
      height: 170 * MODELS.length + 80 + extra,
      showlegend: false,
      hovermode: "x",
      xaxis: { ...xaxis, anchor: `y${suffix(MODELS.length - 1)}` },
      annotations: MODELS.map((model, at) => panelTitle(`${model.name}: ${model.kind}`, 0, domain(at)[1])),
    };
    MODELS.forEach((_, at) => {
      layout[`yaxis${suffix(at)}`] = axis("Share", { domain: domain(at), range: [0, 1], tickformat: ".0%", showgrid: false, fixedrange: true });
    });
    const headings = MODELS.flatMap((model) => model.subcommunities.map((each) => `${model.name} ${each.id}`));
    const row = (sample) => [...sampleCells(sample, arranged.columns), ...MODELS.flatMap((model) => model.abundance.map((shares) => shares[sample]))];
    return {
      traces: MODELS.flatMap((model, at) => stackedTraces(arranged, model.abundance, model.subcommunities, byLineage(model), at)),
      layout,
      rows: () => [[...sampleHeadings(arranged.columns), ...headings], ...arranged.samples.map(row)],
    };
  });
}
