import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from './fixtures'
import { runEdited } from './runs'

test('the example’s tests can be filtered and read', async ({ ide, page }) => {
  await ide.visit(await ide.shared(), 'tests')
  await expect(page.getByRole('status', { name: 'Size of the suite' })).toContainText('boundary tests')
  await expect(page.getByRole('row', { name: /^cpp/ })).toContainText(/Pass\s*\d+ passed/)
  await expect(page.getByRole('row', { name: /^ghdl/ })).toContainText('Not run')
  await expect(page.getByText('Looking…')).toHaveCount(0)
  await ide.inspect('tests')

  await page.getByRole('tab', { name: /All tests/ }).click()
  await page.getByLabel('Edge').selectOption('e3')
  await page.getByLabel('Kind').selectOption('boundary')
  const rows = page.getByRole('listbox', { name: 'Tests' }).getByRole('option')
  await expect(rows.first()).toContainText(/s1 → s3.*boundary/)
  await rows.nth(1).click()
  await expect(page.getByRole('heading', { name: `Test ${await rows.nth(1).locator('b').textContent()}` })).toBeVisible()
  await expect(page.getByRole('row', { name: /e3 slow_down/ }).first()).toContainText('drive=slow')
  await ide.inspect('tests-list')
  await page.getByLabel('Verdict').selectOption('failed')
  await expect(page.getByText('No test matches')).toBeVisible()

  await page.getByRole('tab', { name: /Input classes/ }).click()
  await expect(page.getByRole('row', { name: /^c2 / })).toContainText('scanner')
  await ide.inspect('tests-classes')
})

test('choosing how to test: the estimate, the FPGA targets and a passing test’s waveform', async ({ ide, page }) => {
  const project = await ide.template()
  await ide.visit(project, 'tests')
  const size = page.getByRole('status', { name: 'Size of the suite' })
  await ide.pressRun(size.getByRole('button', { name: 'Estimate' }))
  await expect(size).toContainText('up to 2 states')
  await page.getByLabel('Extra states').selectOption('1')
  await expect(size).toContainText(/Estimated.*up to 3 states/)
  await page.getByLabel('Method').selectOption('wp')
  await expect(page.getByText('widely cited')).toBeVisible()
  // No click may undo an earlier one that is not saved yet.
  const release = await ide.hold('SetOptions')
  for (const name of [/^netlist/, /^cpp/, 'With mutation']) await page.getByRole('checkbox', { name }).click()
  release()
  await expect.poll(async () => (await ide.server.call('Status', { project })).options).toMatchObject({ method: 'wp', extra: 1, targets: ['netlist'], no_mutation: true })
  await page.getByRole('checkbox', { name: /^netlist/ }).click()
  await expect(page.getByText('One target must stay chosen')).toBeVisible()
  await ide.inspect('tests-estimate')

  await ide.pressRun(page.getByRole('button', { name: 'Run the tests' }))
  await expect(page.getByRole('row', { name: /^netlist/ })).toContainText(/Pass.*\d+ LUTs?, \d+ flip-flop/)
  await expect(page.getByRole('row', { name: /^cpp/ })).toContainText('Not run')
  await page.getByRole('link', { name: /passed$/ }).click()
  await page.getByRole('tab', { name: 'Waveform' }).click()
  await expect(page.getByRole('rowheader', { name: 'risk_state s0' })).toBeVisible()
  const download = page.waitForEvent('download')
  await page.getByRole('button', { name: 'Save as VCD' }).click()
  expect(readFileSync(await (await download).path(), 'utf8')).toContain('$enddefinitions')
})

test('Verilator and GHDL are launched from the page', async ({ ide, page }) => {
  await ide.visit(await ide.template(), 'tests')
  for (const name of [/^verilator/, /^ghdl/, 'With mutation']) await page.getByRole('checkbox', { name }).click()
  await ide.pressRun(page.getByRole('button', { name: 'Run the tests' }))
  for (const name of [/^cpp/, /^verilator/, /^ghdl/]) await expect(page.getByRole('row', { name })).toContainText('Pass')
})

// It never commands anything, and waits in t3 until a file appears.
const idleProgram = (gate: string): string => `
[[implementation]]
name = "idle"
command = 'n=0; while read r; do case $r in reset) n=$((n+1)); while [ $n = 3 -a ! -e "${gate}" ]; do sleep 0.1; done; echo ok;; *) echo -;; esac; done'
`

test('a wrong implementation: its verdicts arrive, and its failure is explained', async ({ ide, page }) => {
  const project = await ide.template()
  const gate = join(ide.server.folder, 'gate')
  await ide.edit(project, 'surety.toml', (text) => text + idleProgram(gate))
  await ide.visit(project, 'tests')
  const row = page.getByRole('row', { name: /^idle/ })
  await expect(row).toContainText('Asks before it runs')
  await page.getByRole('button', { name: 'Run the tests' }).click()
  await page.getByRole('button', { name: 'Agree and run' }).click()
  await expect(row).toContainText('1 of 11 passed, 1 failed')
  writeFileSync(gate, '')
  await expect(page.getByRole('alert')).toContainText('idle fails. It answers wrongly in 8 of 11 tests.', { timeout: 300_000 })
  await ide.inspect('tests-failing')

  await row.getByRole('link', { name: '8 failed' }).click()
  await expect(page.getByRole('listbox', { name: 'Tests' }).getByRole('option')).toHaveCount(8)
  await expect(page.getByRole('alert')).toContainText('idle fails at step 1')
  const cells = page.getByRole('row', { name: /e1 stop/ }).first().getByRole('cell')
  await expect(cells.nth(3)).toHaveText('press=stopped')
  await expect(cells.nth(4)).toHaveText('no command')
  await ide.inspect('tests-failure')

  await page.getByRole('link', { name: 'Show the shortest failure' }).click()
  await expect(page.getByRole('table', { name: 'Steps' }).getByRole('row')).toHaveCount(2)
  await page.getByRole('tab', { name: 'Path' }).click()
  await expect(page.getByRole('region', { name: 'Details' }).locator('svg text', { hasText: 'stop' }).first()).toBeVisible()
  await ide.inspect('tests-path')
  await expect(page.getByRole('link', { name: 'Replay in the simulator' })).toHaveAttribute('href', /simulator\?counterexample=idle/)
})

test('what was not run shows as not run', async ({ ide, page }) => {
  const project = await ide.template()
  await ide.edit(project, 'surety.toml', (text) => `${text}\n[[implementation]]\nname = "mine"\ncommand = "false"\n`)
  await ide.visit(project, 'tests')
  await page.getByRole('button', { name: 'Run the tests' }).click()
  await ide.pressRun(page.getByRole('button', { name: 'Run without them' }))
  await expect(page.getByRole('row', { name: /^mine/ })).toContainText('Inconclusive')
  await page.getByRole('link', { name: '11 not run' }).click()
  await expect(page.getByText('This test was not run in full on mine')).toBeVisible()
  await page.getByLabel('Target').selectOption('')
  await page.getByLabel('Verdict').selectOption('passed')
  await expect(page.getByText('No test matches')).toBeVisible()
  await ide.goTo('Audits')
  await expect(page.getByRole('listitem', { name: 'The log of mine is true' })).toContainText('Not checked')
})

test('wrong Verilog shows in the waveform of its failure', async ({ ide, page }) => {
  const project = await runEdited(ide, ['--target', 'icarus'], { 'verilog/supervisor.v': ['out_press <= C_PRESS_RUNNING', "out_press <= 2'd1"] })
  await ide.visit(project, 'tests?verdict=failed')
  await expect(page.getByRole('row', { name: /e2 resume/ })).toContainText(/press=running.*press=slow/)
  await page.getByRole('tab', { name: 'Waveform' }).click()
  await expect(page.getByText('Step 2 fails')).toBeVisible()
  await expect(page.getByRole('rowheader', { name: 'out_press slow' })).toBeVisible()
  await ide.inspect('tests-waveform')
  await page.getByRole('button', { name: 'Next step' }).click()
  await expect(page.getByRole('rowheader', { name: 'out_press_valid 0' })).toBeVisible()
})

test('a list of nearly 100,000 tests draws only the rows in sight', async ({ ide, page }) => {
  const project = await ide.template()
  await ide.server.call('SetOptions', { project, options: { method: 'w', extra: 15 } })
  const count = (await ide.run(project, 'suite')).run?.result?.suite?.tests ?? 0
  expect(count).toBeGreaterThan(90_000)
  await ide.visit(project, 'tests?test=t90000')
  const list = page.getByRole('listbox', { name: 'Tests' })
  await expect(list.getByRole('option', { selected: true })).toContainText('t90000')
  await list.press('End')
  await expect(page.getByRole('heading', { name: `Test t${count}` })).toBeVisible()
  await expect(list.getByRole('option', { selected: true })).toBeInViewport()
  expect(await list.getByRole('option').count()).toBeLessThan(60)
  await page.getByLabel('Go to test').fill('54321')
  await page.keyboard.press('Enter')
  await expect(list.getByRole('option', { selected: true })).toContainText('t54321')
})
