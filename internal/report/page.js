const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const point = document.getElementById("point");
const mapped = document.getElementById("mapped");

function showSchemes() {
  const off = new Set(all("#controls input:not(:checked)").map(box => box.value));
  for (const part of all("[data-series]")) part.classList.toggle("off", off.has(part.dataset.series));
}

function showPoint() {
  for (const part of all("[data-point]")) part.hidden = Number(part.dataset.point) !== point.selectedIndex;
  if (!mapped) return;
  const map = data.Maps[point.selectedIndex];
  document.getElementById("map").hidden = !map;
  if (!map) return;
  const chosen = mapped.value;
  mapped.replaceChildren(...map.Schemes.map(name => new Option(name, name, false, name === chosen)));
  for (const part of all("[data-network]")) part.hidden = Number(part.dataset.network) !== map.Network;
  showTraffic();
}

const shownMap = () => document.querySelector("[data-network]:not([hidden]) svg");

function showTraffic() {
  const map = data.Maps[point.selectedIndex];
  const { Loads, Hits, MostHits, Overloaded } = map.Traffic[mapped.selectedIndex];
  const { Radius, Nodes, Ends } = data.Networks[map.Network];
  const svg = shownMap();
  const halves = all(".load", svg).sort((a, b) => Loads[a.dataset.index] - Loads[b.dataset.index]);
  const firstNode = svg.querySelector(".node");
  halves.forEach(half => {
    const i = half.dataset.index;
    firstNode.before(half); // the busiest go on top
    const band = data.Bands.find(band => Loads[i] < band.Below);
    half.setAttribute("stroke", band.Colour);
    half.setAttribute("stroke-width", Radius * band.Width);
    half.firstChild.textContent = `${Nodes[Ends[i]]} → ${Nodes[Ends[i ^ 1]]}: ${(100 * Loads[i]).toFixed(1)}%`;
  });
  all(".hits", svg).forEach((disc, i) => disc.setAttribute("r", Radius * Math.sqrt(Hits[i] / (MostHits || 1))));
  all(".node title", svg).forEach((tip, i) => { tip.textContent = `${Nodes[i]}: ${Hits[i]} cache hits`; });
  for (const mark of all(".overload", svg)) mark.setAttribute("visibility", Overloaded?.includes(Number(mark.dataset.index)) ? "visible" : "hidden");
  const most = svg.querySelector(".most");
  most.textContent = most.textContent.replace(/\d+$/, Math.ceil(MostHits));
}

function saveMap() {
  const link = document.createElement("a");
  link.href = "data:image/svg+xml," + encodeURIComponent(new XMLSerializer().serializeToString(shownMap()));
  link.download = "map.svg";
  link.click();
}

for (const box of all("#controls input")) box.addEventListener("change", showSchemes);
point.addEventListener("change", showPoint);
mapped?.addEventListener("change", showTraffic);
document.getElementById("save")?.addEventListener("click", saveMap);
point.selectedIndex = point.length - 1;
showPoint();
