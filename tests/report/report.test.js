// The report in headless Chromium. PURELENS names the program, and CHROMIUM the browser.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const HOSTILE = "</script><!-- <img src=x onerror=alert(1)> /* page.js */";
const SHOP = `pub mod pricing {
    pub fn tax(cents: u32) -> u32 { cents / 5 }
    pub fn guess() -> u32 { mystery() }
    pub mod stamps { pub fn now() -> std::time::Instant { std::time::Instant::now() } }
}
pub mod till {
    pub fn checkout() { ring(); crate::audit::record() }
    fn ring() { ring(); checkout() }
}
mod audit {
    pub fn record() { println!("${HOSTILE}") }
}
`;

const folder = mkdtempSync(join(tmpdir(), "purelens-report-"));
writeFileSync(join(folder, "shop.rs"), SHOP);
execFileSync(process.env.PURELENS, ["report", folder, "-o", join(folder, "report.html")]);
const url = pathToFileURL(join(folder, "report.html")).href;
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM });
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

/** Runs `steps` on a fresh page, which must make no request and log nothing. */
function pageTest(name, steps) {
  test(name, async () => {
    const page = await browser.newPage({ colorScheme: "light" });
    const trouble = [];
    page.on("console", (message) => trouble.push(message.text()));
    page.on("pageerror", (error) => trouble.push(error.message));
    page.on("request", (request) => request.url() === url || trouble.push(request.url()));
    await page.goto(url);
    await steps(page);
    assert.deepEqual(trouble, []);
  });
}

async function listed(page, count) {
  await page.getByRole("heading", { name: `${count} function` }).waitFor();
  return page.locator(".row code").allTextContents();
}

pageTest("the filters narrow the list, and the back button widens it", async (page) => {
  await page.getByRole("button", { name: /^io \d/ }).click();
  assert.deepEqual(await listed(page, 3), [
    "shop::till::checkout",
    "shop::till::ring",
    "shop::audit::record",
  ]);
  await page.getByRole("searchbox").fill("TILL check");
  assert.deepEqual(await listed(page, 1), ["shop::till::checkout"]);
  await page.getByRole("searchbox").fill("nothing");
  assert.deepEqual(await listed(page, 0), []);
  await page.goBack();
  await listed(page, 6);
  await page.getByRole("button", { name: "not certain" }).click();
  assert.deepEqual(await listed(page, 1), ["shop::pricing::guess"]);
});

pageTest("a chain is the shortest, and its source stays text", async (page) => {
  await page.getByRole("link", { name: "shop::till::ring" }).click();
  await page.locator(".chain").waitFor();
  assert.deepEqual(await page.locator(".chain code").allTextContents(), [
    "shop::till::ring",
    "shop::till::checkout",
    "shop::audit::record",
  ]);
  assert.ok((await page.locator(".chain pre").last().textContent()).includes(HOSTILE));
  assert.equal(await page.locator("img").count(), 0);
  await page.locator(".chain a").last().click();
  await page.getByRole("heading", { name: "shop::audit::record" }).waitFor();
});

pageTest("a tile's area follows its number of functions", async (page) => {
  const tiles = await page.locator(".tile").all();
  const boxes = await Promise.all(tiles.map((tile) => tile.boundingBox()));
  const areas = boxes.map(({ width, height }) => width * height);
  assert.deepEqual(
    areas.map((area) => Math.round((10 * area) / areas.at(-1))),
    [20, 20, 10, 10],
  );
});

pageTest("the keyboard leads from the map to a function and back", async (page) => {
  await page.getByRole("link", { name: "shop::pricing:" }).first().focus();
  await page.keyboard.press("ArrowRight");
  await page.keyboard.press("Enter");
  assert.deepEqual(await listed(page, 2), ["checkout", "ring"]);
  for (const key of ["Tab", "ArrowDown", "Enter"]) await page.keyboard.press(key);
  await page.getByRole("heading", { name: "shop::till::ring" }).waitFor();
  await page.keyboard.press("Escape");
  await page.getByText("Choose a function").waitFor();
  await page.keyboard.press("Escape");
  await listed(page, 6);
  await page.keyboard.type("/tax");
  assert.deepEqual(await listed(page, 1), ["pricing::tax"]);
});

pageTest("it follows the system's scheme until that is switched", async (page) => {
  const background = () => page.evaluate("getComputedStyle(document.body).backgroundColor");
  const light = await background();
  await page.emulateMedia({ colorScheme: "dark" });
  assert.notEqual(await background(), light);
  await page.getByRole("button", { name: "Light or dark" }).click();
  assert.equal(await background(), light);
});
