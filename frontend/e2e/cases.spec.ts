import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from './fixtures'
import { repository } from './server'

const hrc2 = join(repository, '../shared/cases/hrc2')

test('the published work cell opens and passes', async ({ ide, page }) => {
  test.skip(!existsSync(hrc2), 'the outside cases are absent')
  const project = await ide.copyOf(hrc2)
  const constants = { dpHCmit: '0', dpHCres: '0', dpHRWmit: '1', dpHSmit: '0' }
  await ide.server.call('SetOptions', { project, options: { constants, no_mutation: true } })
  await ide.visit(project, 'model')
  await expect(page.getByRole('listbox', { name: 'Outline' })).toBeVisible()
  await ide.inspect('hrc2-model')
  await page.getByRole('tab', { name: 'Interface' }).click()
  await expect(page.getByRole('checkbox', { name: 'lgtBar is monitored' })).toBeChecked()
  await ide.inspect('hrc2-interface')
  await ide.pressRun()
  await page.getByRole('tab', { name: 'Console' }).click()
  await page.getByRole('table', { name: 'Analyses' }).scrollIntoViewIfNeeded()
  await ide.inspect('hrc2-console')
  await ide.goTo('Overview')
  await ide.inspect('hrc2-overview')
  expect(await page.getByRole('heading', { level: 1 }).textContent()).toBe('Passed')
  await expect(page.locator('.stat', { hasText: 'Risk states' })).toContainText('11')
})

test('the forms show what a risk model adds, and an edit of it is kept', async ({ ide, page }) => {
  const project = await ide.copyOf('example:shuttle')
  await ide.visit(project, 'model?tab=interface')
  await expect(page.getByRole('checkbox', { name: /is factor$/, checked: true })).not.toHaveCount(0)
  await page.getByRole('tab', { name: 'Design' }).click()
  await ide.inspect('shuttle-design')
  await page.getByLabel(/^Use of dp/).first().selectOption('fixed')
  await expect(page.getByLabel(/^Value of dp/)).toHaveValue('0')
  await page.getByRole('tab', { name: 'Files' }).click()
  await page.getByRole('link', { name: /^Generated/ }).first().click()
  await expect(page.getByText('This text is generated')).toBeVisible()
  await expect(page.getByText('No problems')).toBeVisible()
  await ide.inspect('shuttle-generated')
})
