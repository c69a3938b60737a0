import { readFileSync } from 'node:fs'
import { expect, test } from './fixtures'
import { runEdited } from './runs'

test('the example’s code leads to its edges, and its mutants to their tests', async ({ ide, page }) => {
  await ide.visit(await ide.shared(), 'code?edge=e3')
  await expect(page.locator('.marked-line.tone-accent').first()).toContainText('Edge e3')
  await expect(page.locator('.line-note').first()).toContainText('killed')
  await ide.inspect('code')

  await page.locator('.cm-line', { hasText: 'command.joints = Joints::soft' }).first().click()
  await expect(page.getByRole('link', { name: 'On the graph' })).toHaveAttribute('href', /edge=e4/)
  const mutants = page.getByRole('listbox', { name: 'Mutants' }).getByRole('option')
  await mutants.filter({ hasText: 'delete command.joints' }).first().click()
  const details = page.getByRole('region', { name: 'Details' })
  await expect(details).toContainText('Killed by test')
  await ide.inspect('code-mutant')
  await details.getByRole('link', { name: /^t\d+$/ }).click()
  await expect(page.getByRole('table', { name: 'Steps' })).toContainText('joints=soft')

  await ide.goTo('Code')
  await page.getByLabel('Outcome').selectOption('equivalent')
  await expect(page.locator('.line-note', { hasText: 'killed' })).toHaveCount(0)
  await mutants.first().click()
  await expect(details).toContainText('Proved equivalent')
  const download = page.waitForEvent('download')
  await page.getByRole('button', { name: 'Save all as ZIP' }).click()
  expect(readFileSync(await (await download).path(), 'latin1')).toContain('cpp/supervisor.hpp')
})

test('each language has its code and its seeded faults', async ({ ide, page }) => {
  const project = await ide.template()
  await ide.server.call('SetOptions', { project, options: { targets: ['csharp', 'ghdl'] } })
  await ide.run(project)
  await ide.visit(project, 'code?edge=e2')
  await expect(page.getByLabel('File', { exact: true })).toHaveValue('csharp/Supervisor.cs')
  await page.getByRole('tab', { name: 'VHDL' }).click()
  await expect(page.locator('.marked-line.tone-accent').first()).toContainText('-- Edge e2')
  await page.getByLabel('Operator').selectOption('dropped_edge')
  const faults = page.getByRole('listbox', { name: 'Seeded faults' }).getByRole('option')
  await expect(faults).toHaveCount(2)
  await faults.first().click()
  await expect(page.getByRole('region', { name: 'Details' })).toContainText('Killed by')
  await ide.inspect('code-seeded')
})

test('the example’s audits hold, each with its meaning', async ({ ide, page }) => {
  await ide.visit(await ide.shared(), 'audits')
  for (const name of ['The reference is the verified controller', 'The suite is complete', 'The log of cpp is true', 'The C++ meets the hypotheses']) {
    await expect(page.getByRole('listitem', { name })).toContainText(/^Pass/)
  }
  await expect(page.getByText('A harness that skips comparisons')).toBeVisible()
  await ide.inspect('audits')

  await ide.visit(await ide.template(), 'audits')
  await expect(page.getByText('Not checked', { exact: true })).toHaveCount(4)
})

test('an audit’s finding leads to its line in edited code', async ({ ide, page }) => {
  const project = await runEdited(ide, [], { 'cpp/supervisor.cpp': ['  Command command{};', '  Command command{};\n  static int calls = 0;\n  ++calls;'] })
  await ide.visit(project, 'audits?audit=hypotheses')
  const audit = page.getByRole('listitem', { name: 'The C++ meets the hypotheses' })
  await expect(audit).toContainText(/^Fail/)
  await ide.inspect('audits-failing')
  await audit.getByRole('link', { name: /supervisor\.cpp:\d+/ }).first().click()
  await expect(page.locator('.marked-line')).toContainText('static int calls')
  await expect(page.getByText('This is your edited file')).toBeVisible()
})

test('a mutant that survives comes with inputs that tell it apart', async ({ ide, page }) => {
  // No test sends this input in s1, and the branch is dead until a mutant wakes it.
  const dead = 'if (in.hand && in.press == 577 && false) {\n        command.press_valid = true;\n      }\n      // Edge e2'
  const project = await runEdited(ide, [], { 'cpp/supervisor.cpp': ['// Edge e2', dead] }, (model) => model.replace('[running..stopped]', '[running..1000]'))
  await ide.visit(project, 'code?outcome=survived')
  await page.getByRole('listbox', { name: 'Mutants' }).getByRole('option', { name: '!(false)' }).click()
  const details = page.getByRole('region', { name: 'Details' })
  await expect(details).toContainText('No test noticed it')
  await expect(details.getByRole('listitem').last()).toHaveText(/hand=true\s*press=577/)
  await ide.inspect('code-survivor')
})
