import { execFile } from 'node:child_process'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { expect, test } from './fixtures'
import { binary } from './server'

test('the example runs from the start page to a pass', async ({ ide, page }) => {
  await ide.visit(null)
  await page.getByRole('button', { name: /Example.*work cell/ }).click()
  await ide.pressRun()
  await ide.inspect('overview')
  expect(await page.getByRole('heading', { level: 1 }).textContent()).toMatch(/^Passed, with \d+ concerns?$/)
  await ide.expectStages({ model: 'passed', policies: 'passed', tests: 'passed', audits: 'passed', mutation: 'passed' })
  await expect(page.getByText(/^The suite is complete: under/)).toBeVisible()
  await expect(page.getByText(/^Timing/)).toBeVisible()
  await page.keyboard.press('Control+j')
  await expect(page.getByRole('region', { name: 'Log' })).toContainText('closes the loop')
})

test('an edit outdates exactly what depends on it, and restoring it makes the run count again', async ({ ide, page }) => {
  const project = await ide.template()
  await ide.run(project, 'suite')
  await ide.visit(project)
  await ide.edit(project, 'surety.toml', (text) => `${text}\n[test]\nextra = 1\n`)
  await ide.expectStages({ policies: 'passed', code: 'passed', suite: 'outdated', tests: 'not_run' })
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('Out of date')
  await ide.inspect('overview-outdated')

  await ide.goTo('History')
  await expect(page.locator('.cm-changedLine', { hasText: 'extra = 1' })).toBeVisible()
  await ide.inspect('history')
  await page.getByRole('option', { name: /Revision 1/ }).click()
  await page.getByRole('button', { name: 'Restore' }).click()
  await ide.expectStages({ suite: 'passed' })

  await page.getByRole('radio', { name: 'Runs' }).check()
  await page.getByRole('button', { name: 'reference.json', exact: true }).click()
  await expect(page.getByRole('dialog')).toContainText('surety-reference/1')
  await page.keyboard.press('Escape')
  await ide.inspect('history-runs')
})

test('the template passes, and a page says so when only the later stages that it shows are out of date', async ({ ide, page }) => {
  const project = await ide.template()
  expect((await ide.run(project)).state).toBe('passed')
  await ide.server.call('SetOptions', { project, options: { targets: ['cpp', 'icarus'] } })
  await ide.visit(project, 'tests?test=t1')
  await expect(page.getByText('Out of date here: Tests.')).toBeVisible()
  await ide.server.call('SetOptions', { project, options: { extra: 1, targets: ['cpp'] } })
  for (const [title, stages] of [['Graph', 'Suite, Tests, Mutation'], ['Simulator', 'Suite, Tests'], ['Code', 'Mutation']] as const) {
    await ide.goTo(title)
    await expect(page.getByText(`Out of date here: ${stages}.`)).toBeVisible()
  }
  await expect(page.getByRole('region', { name: 'Mutants' }).locator('.tag')).toHaveText('Out of date')
  await ide.inspect('code-outdated')
})

const waitingProgram = '\n[[implementation]]\nname = "mine"\ncommand = "sleep 600"\n'

test('a command runs only after agreement, and a cancelled run is inconclusive', async ({ ide, page }) => {
  const project = await ide.template()
  await ide.edit(project, 'surety.toml', (text) => text + waitingProgram)
  await ide.visit(project)
  await ide.pipeline.getByRole('button', { name: 'Run all' }).click()
  await expect(page.getByRole('dialog')).toContainText('sleep 600')
  expect(await ide.server.call('Runs', { project })).toEqual([])
  await page.getByRole('button', { name: 'Agree and run' }).click()
  await ide.expectStages({ suite: 'passed', tests: 'running' })
  await ide.pipeline.getByRole('button', { name: 'Cancel' }).click()
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('Inconclusive')
  await ide.expectStages({ tests: 'inconclusive', audits: 'not_run' })
})

test('a run of the command line appears under its project', async ({ ide, page }) => {
  const folder = join(ide.server.folder, 'from the shell')
  await ide.server.call('WriteProject', { project: await ide.template('From the shell'), folder, replace: [] })
  await ide.visit((await ide.server.call('OpenProject', { source: folder })).id)
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('Not run')
  const options = ['--const', 'reaction=1', '--no-mutation', '--no-hypothesis', '--workspace', ide.server.workspace]
  await promisify(execFile)(binary, ['run', folder, '--out', join(ide.server.folder, 'out'), ...options])
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('Passed')
  await expect(page.getByText('from the command line')).toBeVisible()
  await page.getByRole('button', { name: 'Unpin' }).click()
  await ide.expectStages({ model: 'outdated' })
})
