import { existsSync } from 'node:fs'
import { join } from 'node:path'
import type { Locator } from '@playwright/test'
import { expect, test } from './fixtures'
import { repository } from './server'

const hrc2 = join(repository, '../shared/cases/hrc2')

test('the published work cell passes, and every page shows it', async ({ ide, page }) => {
  test.skip(!existsSync(hrc2), 'the outside cases are absent')
  const project = await ide.copyOf(hrc2)
  await ide.visit(project, 'model')
  await expect(page.getByRole('listbox', { name: 'Outline' })).toBeVisible()
  await ide.inspect('hrc2-model')
  await ide.pressRun()
  await expect(ide.pipeline).toHaveAttribute('data-state', 'passed')
  const { run } = await ide.server.call('Status', { project })
  const graph = page.getByRole('option', { name: /^State s0/ })
  const screens: [name: string, address: string, shows: Locator][] = [
    ['overview', 'overview', page.locator('.stat', { hasText: `Risk states${run?.result?.reference?.states}` })],
    ['hazards', 'hazards', page.getByRole('row', { name: /^HRWp/ })],
    ['interface', 'model?tab=interface', page.getByRole('checkbox', { name: 'lgtBar is monitored', checked: true })],
    ['design', 'model?tab=design', page.getByText('36 designs')],
    ['policies', 'policies', page.getByRole('table', { name: 'Policies on the front' })],
    ['compare', 'policies?policy=p1&compare=p24', graph],
    ['analyses', 'policies?tab=analyses', page.getByRole('table', { name: 'Analyses' })],
    ['rejected', 'policies?tab=rejected', page.getByRole('heading', { name: 'How SR-2 is broken' })],
    ['graph', 'graph', graph],
    ['graph-edge', 'graph?edge=e3', page.getByRole('link', { name: /^workcell\.prism:\d+/ }).first()],
    ['graph-table', 'graph?view=table', page.getByRole('table', { name: 'Edges' })],
    ['simulator', 'simulator', graph],
    ['loop', 'simulator?mode=loop', page.getByRole('group', { name: 'Moves' })],
    ['tests', 'tests', page.getByRole('link', { name: /\d passed$/ })],
    ['test', 'tests?test=t100', page.getByRole('table', { name: 'Steps' })],
    ['code', 'code?edge=e3', page.locator('.line-note').first()],
    ['audits', 'audits', page.getByText('4 passed')],
    ['review', 'review', page.getByRole('group', { name: 'Edge e1', exact: true })],
    ['evidence', 'evidence', page.frameLocator('iframe').getByText('SR-2').first()],
  ]
  for (const [name, address, shows] of screens) {
    await ide.visit(project, address)
    await expect(shows, name).toBeVisible()
    await expect(page.getByRole('alert'), name).toHaveCount(0)
    await ide.inspect(`hrc2-${name}`)
  }
})

test('the forms show what a risk model adds, and an edit of it is kept', async ({ ide, page }) => {
  const project = await ide.copyOf('example:shuttle')
  await ide.visit(project, 'model?tab=interface')
  await expect(page.getByRole('checkbox', { name: /is factor$/, checked: true })).not.toHaveCount(0)
  await page.getByRole('tab', { name: 'Design' }).click()
  await ide.inspect('shuttle-design')
  await page.getByLabel(/^Use of dp/).first().selectOption('fixed')
  await expect(page.getByLabel(/^Value of dp/)).toHaveValue('pullOver')
  await page.getByRole('tab', { name: 'Files' }).click()
  await page.getByRole('link', { name: /^Generated/ }).first().click()
  await expect(page.getByText('This text is generated')).toBeVisible()
  await expect(page.getByText('No problems')).toBeVisible()
  await ide.inspect('shuttle-generated')
})
