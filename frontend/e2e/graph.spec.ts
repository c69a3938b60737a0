import { readFile } from 'node:fs/promises'
import type { Locator, Page } from '@playwright/test'
import { expect, test } from './fixtures'
import { failingLamp, lit, tangle } from './machines'

const states = (page: Page): Locator => page.locator('.graph-state')
const labels = (page: Page): Locator => page.locator('.graph-label')
const details = (page: Page): Locator => page.getByRole('region', { name: 'Details' })
const places = (page: Page): Promise<(string | null)[]> => states(page).evaluateAll((all) => all.map((state) => state.getAttribute('transform')))

test('an edge leads to its command, code, tests and mutants', async ({ ide, page }) => {
  await ide.visit(await ide.shared(), 'graph')
  await expect(states(page)).toHaveCount(10)
  await expect(labels(page)).toHaveCount(15)
  await expect(page.getByRole('option', { name: 'State s5, HS mitigated, HC active, HRW inactive' })).toBeVisible()
  await expect(details(page)).toContainText(/HS\s*the operator is in the safeguarded area/)
  await ide.inspect('graph')

  await page.getByRole('option', { name: 'pause_horn' }).click()
  await expect(page).toHaveURL(/edge=e10/)
  for (const text of ['scanner=close', 'arm=atWelder', 'power=paused', 'HC active → mitigated', '[pause_horn] HC=active', /\d+ killed/]) await expect(details(page)).toContainText(text)
  await expect(details(page).getByRole('link', { name: /^cpp\/supervisor\.cpp:\d+/ })).toHaveAttribute('href', /code\?file=cpp%2Fsupervisor\.cpp&line=\d+/)
  await expect(details(page).locator('a[href*="code?mutant="]')).not.toHaveCount(0)
  await page.getByLabel('Overlay').selectOption('Coverage')
  await expect(page.getByText('The suite covers 10 of 10 states and 15 of 15 edges.')).toBeVisible()
  await details(page).getByRole('link', { name: /^t\d+$/ }).first().click()
  await expect(page.locator('.graph-label.taken[data-edge=e10]')).toBeVisible()
  await expect(page.getByLabel('Overlay')).toHaveValue('coverage')
  await ide.inspect('graph-edge')

  const before = await places(page)
  await page.reload()
  await expect(page.getByRole('option', { name: 'pause_horn' })).toHaveAttribute('aria-selected', 'true')
  expect(await places(page)).toEqual(before)
  await details(page).getByRole('link', { name: /^workcell\.prism:\d+/ }).click()
  await expect(page.locator('.cm-activeLine')).toContainText('[pause_horn]')
})

test('the graph is explored by pointer, keyboard, search, filter and table', async ({ ide, page }) => {
  const project = await ide.shared()
  await ide.visit(project, 'graph')
  const canvas = page.getByRole('listbox', { name: 'Risk-state graph' })
  const start = page.getByRole('option', { name: 'State s0' })
  const box = async (): Promise<{ x: number; width: number }> => (await start.boundingBox()) ?? { x: NaN, width: NaN }
  await start.hover()
  const fitted = await box()
  await page.mouse.down()
  await page.mouse.move(fitted.x + fitted.width / 2 - 100, 300, { steps: 4 })
  await page.mouse.up()
  await expect.poll(async () => (await box()).x).toBeCloseTo(fitted.x - 100, -1)
  await expect(start).toHaveAttribute('aria-selected', 'false')
  await page.mouse.wheel(0, -120)
  await expect.poll(async () => (await box()).width).toBeGreaterThan(fitted.width * 1.1)
  await canvas.press('0')
  await expect.poll(box).toEqual(fitted)

  await canvas.press('ArrowDown')
  await expect(details(page)).toContainText('State s0')
  await canvas.press('Enter')
  await expect(states(page)).toHaveCount(5)
  await canvas.press('ArrowDown')
  await expect(start).toHaveAttribute('aria-selected', 'false')
  await ide.inspect('graph-focus')
  await page.getByRole('button', { name: 'Show all' }).click()

  await page.getByLabel('Search states and edges').fill('hc=active')
  await expect(page.locator('.graph-state:not(.faded)')).toHaveCount(1)
  await page.keyboard.press('Enter')
  await expect(details(page)).toContainText('State s5')
  await page.keyboard.press('Escape')
  await page.getByLabel('Filter by factor').selectOption('HC')
  await expect(labels(page).locator('> text')).toHaveText(['detect_HC', 'pause_horn', 'rearm'])
  await page.getByLabel('Edge labels').selectOption('a:h(i)/h(o)')
  await expect(labels(page).locator('> text').first()).toHaveText(/^detect_HC:\d+\/\d+$/)
  await page.getByRole('radio', { name: 'Table' }).check()
  await page.getByRole('tab', { name: 'Edges' }).click()
  await expect(page.getByRole('table', { name: 'Edges' }).locator('tbody tr')).toHaveCount(3)
  await page.getByRole('button', { name: 'Show all' }).click()
  await page.getByRole('row', { name: /^e3 / }).click()
  await expect(details(page)).toContainText('drive=slow')
  await ide.inspect('graph-table')

  await ide.visit(project, 'graph?edge=e99')
  await expect(details(page)).toContainText('There is no edge e99')
})

test('the graph is exported as SVG, PNG and DOT', async ({ ide, page }) => {
  await ide.visit(await ide.shared(), 'graph')
  await expect(states(page)).toHaveCount(10)
  const exported = async (format: string): Promise<Buffer> => {
    await page.getByRole('button', { name: 'Export', exact: true }).click()
    const [download] = await Promise.all([page.waitForEvent('download'), page.getByRole('menuitem', { name: format }).click()])
    return readFile(await download.path())
  }
  expect(String(await exported('DOT'))).toMatch(/^digraph[^]*pause_horn/)
  const svg = String(await exported('SVG'))
  expect(svg).toMatch(/^<svg [^]*>pause_horn<\/text>/)
  expect(svg).not.toContain('var(')
  const colours = await page.evaluate(async (png) => {
    const image = await createImageBitmap(new Blob([Uint8Array.from(atob(png), (byte) => byte.charCodeAt(0))]))
    const context = new OffscreenCanvas(image.width, image.height).getContext('2d')
    context?.drawImage(image, 0, 0)
    return new Set(new Uint32Array(context?.getImageData(0, 0, image.width, image.height).data.buffer ?? new ArrayBuffer(0))).size
  }, (await exported('PNG')).toString('base64'))
  expect(colours).toBeGreaterThan(100)
})

test('an edge of a risk model names its factor and mode', async ({ ide, page }) => {
  const project = await ide.copyOf('example:shuttle')
  const { run } = await ide.run(project, 'suite')
  await ide.visit(project, 'graph?edge=e6&overlay=failures')
  await expect(labels(page)).toHaveCount(run?.result?.reference?.edges ?? NaN)
  await expect(details(page)).toContainText(/Factor\s*PED\s*Mode\s*brake/)
  await expect(details(page).getByRole('link', { name: /\.yap:\d+$/ })).toBeVisible()
  await expect(details(page)).toContainText('A pedestrian is on the road ahead')
  await expect(details(page)).not.toContainText('risk_state')
  await expect(page.getByText('No test has run.')).toBeVisible()
  await ide.inspect('graph-shuttle')
})

test('a plain machine bundles its edges and shows where tests fail', async ({ ide, page }) => {
  await ide.visit(await failingLamp(ide), 'graph?overlay=failures')
  await expect(page.locator('.graph-name')).toHaveText(['dark', lit])
  await expect(page.locator('.graph-line')).toHaveCount(4)
  await expect(page.locator('.graph-label.marked')).toHaveAccessibleName(/press \/ off.*fail/)
  await page.getByRole('option', { name: '+2 more' }).first().click()
  await details(page).getByRole('button', { name: 'whistle / none' }).click()
  await expect(details(page).getByRole('heading', { level: 2 })).toContainText('whistle / none')
  await page.locator('.graph-label.marked').click()
  await expect(details(page)).toContainText(/\d+ fails? here/)
  await ide.inspect('graph-failures')
})

test('a graph that is too big opens on a neighbourhood', async ({ ide, page }) => {
  // No layout of this size is tried, so the machine's speed plays no part.
  const project = await tangle(ide, 510)
  await ide.visit(project, 'graph')
  await expect(page.getByText(/Showing \d+ of 510 states/)).toBeVisible()
  await expect(page.getByRole('option', { name: 'State s0,' })).toBeVisible()
  await ide.inspect('graph-big')
  await page.getByLabel('Search states and edges').fill('s200')
  await page.keyboard.press('Enter')
  await page.keyboard.press('Escape')
  await expect(page.getByRole('option', { name: 'State s200' })).toBeInViewport()
  await expect(page.getByRole('option', { name: 'State s201' })).toBeAttached()

  await ide.visit(project, 'simulator')
  await page.getByLabel('range').fill('65536')
  await expect(page.getByRole('button', { name: 'Step', exact: true })).toBeDisabled()
  await page.getByLabel('range').fill('2999')
  for (const state of ['s11', 's352', 's213']) {
    await page.getByRole('button', { name: 'Step', exact: true }).click()
    await expect(page.getByRole('option', { name: `State ${state}, current` })).toBeInViewport()
  }
})

test('a graph whose layout is too slow opens on a neighbourhood, and is laid out whole on request', async ({ ide, page }) => {
  const project = await tangle(ide, 41)
  // The hurried layout runs out of time here, however fast the machine is.
  await page.route('**/api/LayOutGraph', (route) => (route.request().postDataJSON().patient ? route.continue() : route.fulfill({ json: { result: { arrangement: null } } })))
  await ide.visit(project, 'graph')
  await expect(page.getByText(/Showing \d+ of 41 states/)).toBeVisible()
  await page.getByRole('button', { name: 'Lay out all' }).click()
  await expect(page.getByRole('option', { name: /^State / })).toHaveCount(41)
  await expect(page.getByText(/Showing \d+ of 41 states/)).toBeHidden()
})
