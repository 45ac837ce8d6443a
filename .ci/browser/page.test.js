// Drives the pages that `mst` and `printed_rules` write, in headless Chromium.
// EXAMPLES names the folder of the built examples, and CHROMIUM the browser.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";

import { chromium } from "playwright-core";

const HOSTILE = "</script><b>x";
const folder = mkdtempSync(join(tmpdir(), "trace-page-"));
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args: ["--disable-gpu", "--disable-quic"] });
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

/** Opens the page that an example writes, runs `use` on it, and checks that nothing went wrong. */
async function withPage([example, ...args], input, use) {
  const file = join(folder, "page.html");
  execFileSync(join(process.env.EXAMPLES, example), [...args, "--html", file], { input });
  const [page, url, trouble] = [await browser.newPage(), pathToFileURL(file).href, []];
  page.on("console", (message) => trouble.push(message.text()));
  page.on("pageerror", (error) => trouble.push(error.message));
  page.on("request", (request) => request.url() !== url && trouble.push(request.url()));
  await page.goto(url);
  await use(page, async () => Number(await page.inputValue("#scrub")));
  assert.deepEqual(trouble, []);
  await page.close();
}

test("it steps, scrubs, plays, and shows a clicked node's name as text", () =>
  withPage(["mst", "-", "--fail-link", "a", "b"], `${HOSTILE} a 1\na b 2\nb ${HOSTILE} 3\n`, async (page, frame) => {
    const picture = () => page.evaluate("map.canvas.toDataURL()");
    await page.evaluate("map.fit()");
    const atStart = await picture();
    await page.click("#forward");
    await page.keyboard.press("ArrowRight");
    assert.equal(await frame(), 2);
    assert.match(await page.textContent("#rules"), /× \d/);
    assert.notEqual(await picture(), atStart);
    await page.click("#back");
    await page.keyboard.press("ArrowLeft");
    assert.equal(await picture(), atStart);

    assert.deepEqual(await page.locator("#marks button").allTextContents(), ["legitimate", "fault", "legitimate"]);
    await page.keyboard.press("]");
    assert.equal(await page.textContent("#verdict"), "Legitimate");
    await page.keyboard.press("]");
    assert.match(await page.textContent("#event"), /link a – b failed/);
    await page.fill("#scrub", "5");
    assert.match(await page.textContent("#clock"), /^step 5 /);

    const [x, y] = await page.evaluate("map.locate(0)");
    await page.click("#map", { position: { x, y } });
    assert.equal(await page.textContent("#inspector strong"), HOSTILE);
    assert.ok((await page.locator("#inspector th").allTextContents()).includes("label"));
    assert.equal(await page.locator("b").count(), 0);

    await page.keyboard.press("Space");
    await page.locator("#clock", { hasNotText: /^step 5 / }).waitFor();
    await page.keyboard.press("End");
    assert.deepEqual([await page.textContent("#play"), await page.textContent("#verdict")], ["Play", "Legitimate"]);
  }));

test("a counterexample marks its cycle", () =>
  withPage(["printed_rules"], "", async (page) => {
    await page.click("#marks button.event");
    assert.match(await page.textContent("#event"), /cycle begins/);
    assert.match(await page.textContent("#title"), /Livelock/);
  }));

test("a run on 1,000 nodes opens", () =>
  withPage(["mst", "--generate", "geometric:1000"], "", async (page, frame) => {
    await page.keyboard.press("End");
    assert.ok((await frame()) > 100);
  }));
