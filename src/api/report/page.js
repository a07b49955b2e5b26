// The report's behaviour. All that is shown follows from the verdicts and from a `View`, which lives in
// the address's fragment, so that the back button and links work. Text from the analysed code only
// ever enters the page as text nodes.

/**
 * The data, as `mod.rs` writes it. A `Text` is an index into `texts`.
 * @typedef {number} Text
 * @typedef {[line: number, source: Text]} Place
 * @typedef {[
 *   effect: Text, remark: Text, place: Place, outsideCallee: Text | null,
 *   next: [callee: number, step: number] | null,
 * ]} Step
 * @typedef {[
 *   name: string, module: number, file: number, place: Place, level: number, steps: Step[],
 *   unknownCalls: [name: Text, place: Place][], unknownCount: number, dependsOn: Text[],
 * ]} Row
 * @typedef {{
 *   title: string, modules: string[], files: string[], texts: string[], functions: Row[],
 *   diagnostics: { file: string, line: number, message: string }[],
 * }} Data
 *
 * @typedef {keyof typeof STANDINGS} Standing
 * @typedef {ReturnType<typeof readFunction>} Fn
 * @typedef {{ module: string, query: string, standing: string, effect: string, chosen: string }} View
 *
 * The functions under a module or, if `isOwn`, directly in it.
 * @typedef {{ module: string, isOwn: boolean, inside: Fn[] }} Part
 * @typedef {{ x: number, y: number, width: number, height: number }} Box
 */

const STANDINGS = {
  pure: { sign: "●", label: "pure" },
  doubtful: { sign: "○", label: "pure, not certain" },
  "read-only": { sign: "◆", label: "read-only" },
  impure: { sign: "▲", label: "impure" },
};
const STANDING_NAMES = /** @type {Standing[]} */ (Object.keys(STANDINGS));
const LEVELS = ["pure", "locally pure", "read-only", "impure"];
const ROWS_AT_ONCE = 200;
const STEPS_SHOWN = 60;
const LARGEST_TILE = 0.2;

/** @type {Data} */
const data = JSON.parse(byId("data").textContent ?? "");
const functions = data.functions.map(readFunction);
const search = /** @type {HTMLInputElement} */ (byId("search"));
let view = readView();
let rowsShown = ROWS_AT_ONCE;

/** @param {Row} row @param {number} index */
function readFunction(row, index) {
  const [name, module, file, place, level, steps, unknownCalls, unknownCount, dependsOn] = row;
  const isCertain = unknownCount === 0 && dependsOn.length === 0;
  /** @type {Standing} */
  let standing = isCertain ? "pure" : "doubtful";
  if (level >= 2) standing = level === 2 ? "read-only" : "impure";
  const doubt = unknownCount > 0 ? "?" : " if…";
  return {
    index,
    name,
    module: data.modules[module],
    file: data.files[file],
    place,
    standing,
    verdict: LEVELS[level] + (isCertain || level === 3 ? "" : doubt),
    steps,
    // `io fs` is found under both of its words.
    effects: new Set(steps.flatMap(([effect]) => data.texts[effect].split(" "))),
    unknownCalls,
    unknownCount,
    dependsOn: dependsOn.map((parameter) => data.texts[parameter]),
    searched: `${name} ${data.files[file]}`.toLowerCase(),
  };
}

// The view

/** @returns {View} */
function readView() {
  const fields = new URLSearchParams(location.hash.slice(1));
  const field = (/** @type {string} */ name) => fields.get(name) ?? "";
  return {
    module: field("module"),
    query: field("query"),
    standing: field("standing"),
    effect: field("effect"),
    chosen: field("chosen"),
  };
}

/** The address of the view with some changes. @param {Partial<View>} changes */
function address(changes) {
  const fields = Object.entries({ ...view, ...changes }).filter(([, value]) => value !== "");
  return `#${new URLSearchParams(fields)}`;
}

/** @param {Fn} fn @param {string} module */
function isInside(fn, module) {
  return module === "" || fn.module === module || fn.module.startsWith(`${module}::`);
}

/** Draws the view in the address, and leaves the focus where it was if that still exists. */
function draw() {
  const before = view;
  view = readView();
  const focused = document.activeElement;
  const key = focused instanceof HTMLElement ? focused.dataset.key : undefined;
  if (search.value !== view.query) search.value = view.query;
  if (address({ chosen: "" }) !== address({ ...before, chosen: "" })) rowsShown = ROWS_AT_ONCE;

  const words = view.query.toLowerCase().split(/\s+/);
  const named = functions.filter(
    (fn) => isInside(fn, view.module) && words.every((word) => fn.searched.includes(word)),
  );
  const hasEffect = (/** @type {Fn} */ fn) => view.effect === "" || fn.effects.has(view.effect);
  const hasStanding = (/** @type {Fn} */ fn) => [fn.standing, ""].includes(view.standing);
  const matching = named.filter((fn) => hasEffect(fn) && hasStanding(fn));
  drawStandings(named.filter(hasEffect));
  drawEffects(named.filter(hasStanding));
  drawMap(matching);
  drawList(matching);
  drawDetail(view.chosen === "" ? undefined : functions[Number(view.chosen)]);

  if (key === undefined) return;
  const again = document.querySelector(`[data-key="${CSS.escape(key)}"]`);
  const fallback = key.startsWith("module") ? document.querySelector(".tile") : byId("detail");
  const next = again ?? fallback;
  if (next instanceof HTMLElement) next.focus({ preventScroll: true });
  if (view.chosen !== before.chosen) byId("detail").scrollIntoView({ block: "nearest" });
}

// The filters

/** @param {Fn[]} shown */
function drawStandings(shown) {
  const buttons = STANDING_NAMES.map((standing) => {
    const { sign, label } = STANDINGS[standing];
    const total = shown.filter((fn) => fn.standing === standing).length;
    const swatch = element("span", `swatch ${standing}`);
    return toggle("standing", standing, total, swatch, `${sign} ${label}`);
  });
  byId("standings").replaceChildren(...buttons);
}

/** @param {Fn[]} shown */
function drawEffects(shown) {
  const totals = new Map(view.effect === "" ? [] : [[view.effect, 0]]);
  for (const effect of shown.flatMap((fn) => [...fn.effects])) {
    totals.set(effect, (totals.get(effect) ?? 0) + 1);
  }
  const largestFirst = [...totals].sort((a, b) => b[1] - a[1]);
  const buttons = largestFirst.map(([name, total]) => toggle("effect", name, total, name));
  byId("effects").replaceChildren(...buttons);
}

/**
 * @param {"standing" | "effect"} field @param {string} value @param {number} total
 * @param {(Node | string)[]} label
 */
function toggle(field, value, total, ...label) {
  const isOn = view[field] === value;
  const button = element("button", "", ...label, " ", element("small", "", number(total)));
  button.dataset.key = `${field} ${value}`;
  button.setAttribute("aria-pressed", String(isOn));
  button.addEventListener("click", () => {
    location.hash = address({ [field]: isOn ? "" : value });
  });
  return button;
}

// The map

/** @param {Fn[]} shown */
function drawMap(shown) {
  const module = view.module;
  const parts = tilesOf(module, shown);
  const segments = module === "" ? [] : module.split("::");
  const trail = segments.flatMap((segment, depth) => {
    const above = segments.slice(0, depth + 1).join("::");
    return [" › ", link(`module trail ${above}`, { module: above }, "", segment)];
  });
  byId("trail").replaceChildren(link("module trail", { module: "" }, "", "All crates"), ...trail);

  const map = byId("map");
  const whole = { x: 0, y: 0, width: map.clientWidth, height: map.clientHeight };
  const sizes = parts.map((part) => part.inside.length);
  const tiles = squarify(sizes, whole).map((box, index) => {
    return tile(parts[index], box);
  });
  map.replaceChildren(...tiles);
  makeOneTabStop(tiles, tiles[0]);
}

/**
 * The parts to draw, largest first. One that would take much of the map says little, so it is opened
 * and its own parts are drawn.
 * @param {string} module @param {Fn[]} shown
 */
function tilesOf(module, shown) {
  /** @param {Part} part @returns {Part[]} */
  const opened = (part) => {
    const isLarge = part.inside.length > LARGEST_TILE * shown.length;
    if (part.isOwn || !isLarge) return [part];
    const inner = partsOf(part.module, part.inside);
    return inner.every((it) => it.isOwn) ? [part] : inner.flatMap(opened);
  };
  const parts = partsOf(module, shown).flatMap(opened);
  return parts.sort((a, b) => b.inside.length - a.inside.length);
}

/** @param {string} parent @param {Fn[]} shown @returns {Part[]} */
function partsOf(parent, shown) {
  const depth = parent === "" ? 1 : parent.split("::").length + 1;
  const parts = Map.groupBy(shown, (fn) => fn.module.split("::", depth).join("::"));
  return [...parts].map(([module, inside]) => ({ module, isOwn: module === parent, inside }));
}

/** @param {Part} part @param {Box} box */
function tile({ module, isOwn, inside }, box) {
  const totals = STANDING_NAMES.map((name) => inside.filter((fn) => fn.standing === name).length);
  const bands = STANDING_NAMES.map((standing, index) => {
    const band = element("span", `band ${standing}`);
    band.style.flexGrow = String(totals[index]);
    return band;
  });
  const depth = Math.max(1, view.module.split("::").length);
  const below = module.split("::").slice(depth).join("::");
  const name = `${below || module.split("::").at(-1)}${isOwn ? " itself" : ""}`;
  const made = link(`module tile ${module}`, { module }, "tile", ...bands);
  if (box.width > 52 && box.height > 30) {
    const size = `${number(inside.length)} · ${share(totals[0], inside.length)} pure`;
    const figures = box.height > 50 && box.width > 100 ? [element("small", "", size)] : [];
    const namesCrate = view.module === "" && below !== "" && box.height > 70;
    const crate = namesCrate ? [element("small", "", module.split("::")[0])] : [];
    made.append(element("span", "label", ...crate, element("strong", "", name), ...figures));
  }
  const counts = STANDING_NAMES.map((it, index) => `${totals[index]} ${STANDINGS[it].label}`);
  made.title = `${module}: ${counts.join("; ")}`;
  made.setAttribute("aria-label", made.title);
  made.style.left = `${box.x}px`;
  made.style.top = `${box.y}px`;
  made.style.width = `${box.width}px`;
  made.style.height = `${box.height}px`;
  return made;
}

/**
 * A squarified treemap: boxes with areas in proportion to `sizes`, which must descend. They are laid in
 * strips along the shorter side, and a strip takes boxes while that makes them more nearly square.
 * @param {number[]} sizes @param {Box} whole
 */
function squarify(sizes, whole) {
  const sum = (/** @type {number[]} */ all) => all.reduce((a, b) => a + b, 0);
  const scale = (whole.width * whole.height) / sum(sizes);
  const areas = sizes.map((size) => size * scale);
  const free = { ...whole };
  /** @type {Box[]} */
  const boxes = [];
  while (areas.length > 0) {
    const isUpright = free.width >= free.height;
    const side = isUpright ? free.height : free.width;
    const worstRatio = (/** @type {number} */ taken) => {
      const squared = (sum(areas.slice(0, taken)) / side) ** 2;
      return Math.max(areas[0] / squared, squared / areas[taken - 1]);
    };
    let taken = 1;
    while (taken < areas.length && worstRatio(taken + 1) <= worstRatio(taken)) taken += 1;
    const strip = areas.splice(0, taken);
    const thickness = sum(strip) / side;
    let offset = 0;
    for (const length of strip.map((area) => area / thickness)) {
      boxes.push(
        isUpright
          ? { x: free.x, y: free.y + offset, width: thickness, height: length }
          : { x: free.x + offset, y: free.y, width: length, height: thickness },
      );
      offset += length;
    }
    free[isUpright ? "x" : "y"] += thickness;
    free[isUpright ? "width" : "height"] -= thickness;
  }
  return boxes;
}

// The list, and the chosen function

/** @param {Fn[]} shown */
function drawList(shown) {
  const rows = shown.slice(0, rowsShown).map((fn) => {
    const name = view.module === "" ? fn.name : fn.name.slice(view.module.length + 2);
    const effects = element("small", "", [...fn.effects].join(" "));
    const cells = [verdict(fn), path(name), effects];
    const row = link(`row ${fn.index}`, { chosen: String(fn.index) }, "row", ...cells);
    row.setAttribute("aria-current", String(String(fn.index) === view.chosen));
    return row;
  });
  byId("count").textContent = counted(shown.length, "function");
  byId("list").replaceChildren(...rows.map((row) => element("li", "", row)));
  byId("more").hidden = shown.length <= rowsShown;
  makeOneTabStop(rows, rows.find((row) => row.ariaCurrent === "true") ?? rows[0]);
}

/** @param {Fn | undefined} fn */
function drawDetail(fn) {
  const detail = byId("detail");
  if (fn === undefined) {
    detail.replaceChildren(
      element("p", "hint", "Choose a function to see why it has its verdict."),
    );
    return;
  }
  detail.replaceChildren(
    element("h2", "", element("code", "", fn.name)),
    element("p", "", verdict(fn), " ", placeName(fn, fn.place)),
    source(fn.place),
  );
  for (const step of fn.steps) {
    const [effect, remark] = step;
    const title = element("h3", "", data.texts[effect], " ");
    title.append(element("small", "", data.texts[remark]));
    detail.append(title, chain(fn, step));
  }
  if (fn.unknownCount > 0) {
    const calls = fn.unknownCalls.map(([name, place]) =>
      element("li", "", code(name), " ", placeName(fn, place), source(place)),
    );
    const unlisted = fn.unknownCount - calls.length;
    if (unlisted > 0) calls.push(element("li", "", `and ${unlisted} more`));
    detail.append(element("h3", "", "unknown calls"), element("ul", "chain", ...calls));
  }
  if (fn.dependsOn.length > 0) {
    const names = element("code", "", fn.dependsOn.join(", "));
    const remark = element("p", "", "The verdict holds if what is passed for ", names, " is pure.");
    detail.append(element("h3", "", "depends on its caller"), remark);
  }
  if (fn.standing === "pure" && fn.steps.length === 0) {
    detail.append(element("p", "hint", "Neither it nor anything that it may call has an effect."));
  }
}

/** The way from a function to one of its effects. @param {Fn} start @param {Step} first */
function chain(start, first) {
  const list = element("ol", "chain");
  let fn = start;
  let step = first;
  while (list.children.length < STEPS_SHOWN) {
    const [, , place, outsideCallee, next] = step;
    const name = element("code", "", fn.name);
    const who = fn === start ? name : link(`step ${fn.index}`, { chosen: `${fn.index}` }, "", name);
    const onward = outsideCallee === null ? [] : [" calls ", code(outsideCallee)];
    list.append(element("li", "", who, ...onward, " ", placeName(fn, place), source(place)));
    if (next === null) return list;
    fn = functions[next[0]];
    step = fn.steps[next[1]];
  }
  const rest = link(`step ${fn.index}`, { chosen: `${fn.index}` }, "", `on from ${fn.name}`);
  list.append(element("li", "", rest));
  return list;
}

/** @param {Fn} fn */
function verdict(fn) {
  return element("span", `verdict ${fn.standing}`, `${STANDINGS[fn.standing].sign} ${fn.verdict}`);
}

/** @param {Fn} fn @param {Place} place */
function placeName(fn, [line]) {
  return element("small", "", `${fn.file}:${line}`);
}

/** @param {Place} place */
function source([, text]) {
  return element("pre", "", data.texts[text]);
}

/** A qualified name, which wraps after a `::` where it can. @param {string} name */
function path(name) {
  const segments = name.split(/(?<=::)/).flatMap((segment) => [segment, element("wbr", "")]);
  return element("code", "", ...segments);
}

/** @param {Text} text */
function code(text) {
  return element("code", "", data.texts[text]);
}

// Elements and words

/** @param {string} id */
function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @param {string} tag @param {string} className @param {(Node | string)[]} children */
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/**
 * `key` finds the link again after a redraw.
 * @param {string} key @param {Partial<View>} changes @param {string} className
 * @param {(Node | string)[]} children
 */
function link(key, changes, className, ...children) {
  const made = element("a", className, ...children);
  made.setAttribute("href", address(changes));
  made.dataset.key = key;
  return made;
}

/** Tab passes over the group in one step. @param {HTMLElement[]} group @param {HTMLElement} stop */
function makeOneTabStop(group, stop) {
  for (const member of group) member.tabIndex = member === stop ? 0 : -1;
}

/** @param {number} value */
function number(value) {
  return value.toLocaleString("en");
}

/** @param {number} total @param {string} noun */
function counted(total, noun) {
  return `${number(total)} ${noun}${total === 1 ? "" : "s"}`;
}

/** Rounded down, so that 100% means all. @param {number} part @param {number} whole */
function share(part, whole) {
  return `${Math.floor((100 * part) / Math.max(whole, 1))}%`;
}

// Input

/** @param {KeyboardEvent} event */
function onKey(event) {
  const target = event.target;
  if (!(target instanceof HTMLElement) || event.ctrlKey || event.metaKey || event.altKey) return;
  const kind = ["tile", "row"].find((name) => target.classList.contains(name));
  const move = { ArrowDown: 1, ArrowRight: 1, ArrowUp: -1, ArrowLeft: -1 }[event.key];
  if (kind !== undefined && move !== undefined) {
    const group = /** @type {HTMLElement[]} */ ([...document.getElementsByClassName(kind)]);
    const next = group[group.indexOf(target) + move] ?? target;
    makeOneTabStop(group, next);
    next.focus();
  } else if (event.key === "/" && target !== search) {
    search.focus();
  } else if (event.key === "Escape" && target !== search) {
    const parent = view.module.split("::").slice(0, -1).join("::");
    location.hash = address(view.chosen === "" ? { module: parent } : { chosen: "" });
  } else {
    return;
  }
  event.preventDefault();
}

function switchTheme() {
  const style = document.documentElement.style;
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  style.colorScheme = (style.colorScheme || system) === "dark" ? "light" : "dark";
}

function drawHeader() {
  const pure = functions.filter((fn) => fn.standing === "pure").length;
  const modules = counted(data.modules.length, "module");
  document.title = `${data.title}: purity report`;
  byId("title").textContent = data.title;
  byId("summary").textContent =
    `${counted(functions.length, "function")} in ${modules}, ` +
    `of which ${share(pure, functions.length)} are certainly pure.`;
  const troubles = data.diagnostics.map(({ file, line, message }) =>
    element("li", "", element("code", "", `${file}:${line}`), ` ${message}`),
  );
  const title = `${counted(troubles.length, "place")} could not be fully analysed`;
  byId("diagnostics").append(element("summary", "", title), element("ul", "", ...troubles));
  byId("diagnostics").hidden = troubles.length === 0;
}

search.addEventListener("input", () => {
  history.replaceState(null, "", address({ query: search.value }));
  draw();
});
byId("more").addEventListener("click", () => {
  rowsShown += ROWS_AT_ONCE;
  draw();
});
byId("theme").addEventListener("click", switchTheme);
addEventListener("keydown", onKey);
addEventListener("hashchange", draw);
addEventListener("resize", draw);
drawHeader();
draw();
