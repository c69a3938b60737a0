import { cpSync, existsSync, writeFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { expect, test, type IDE } from './fixtures'

async function textOf(ide: IDE, project: number, file: string): Promise<string> {
  return (await ide.server.call('Sources', { project })).files[file] ?? ''
}

test('the hazards page shows the factors, their phases and the activities', async ({ ide, page }) => {
  await ide.visit(await ide.copyOf('example:shuttle'), 'hazards')
  const rows = page.getByRole('table', { name: 'Factors' }).getByRole('row')
  await expect(rows).toHaveCount(5)
  await expect(rows.nth(1)).toContainText(/pedestrian.*10.*lidar=person.*brake → stopped\s+disruption\s6.*driveOn/)
  await ide.inspect('hazards')

  await rows.filter({ hasText: 'LNK' }).click()
  await expect(page.getByRole('img', { name: /^The phases of LNK.*restrict activity, hold/ })).toBeVisible()
  const graph = page.getByRole('img', { name: /graph of the activities/ })
  await expect(graph.locator('.node')).toHaveCount(3)
  await graph.scrollIntoViewIfNeeded()
  await ide.inspect('hazards-details')
})

test('forms add and change factors and mitigations, and keep the comments', async ({ ide, page }) => {
  const project = await ide.copyOf('example:shuttle')
  const comments = (await textOf(ide, project, 'hazards.yap')).match(/\/\/.*/g)
  await ide.visit(project, 'hazards')
  const form = page.getByRole('dialog')
  const submit = (name: string): Promise<void> => form.getByRole('button', { name, exact: true }).click()

  await page.getByRole('button', { name: 'Add factor' }).click()
  await form.getByLabel('Name').fill('LATE')
  await form.getByLabel('Description').fill('The last leg is <b>narrow</b>')
  await form.getByLabel('Severity').fill('2')
  await form.getByLabel('Present when').fill('leg=3')
  await form.getByLabel('Detected when').fill('lidr=person')
  await form.getByRole('button', { name: 'Add dependency' }).click()
  await form.getByRole('checkbox', { name: 'PED' }).check()
  await submit('Add')
  await expect(form.getByRole('alert')).toContainText(/lidr.*lidar/s)
  await ide.inspect('hazards-factor-form')
  await form.getByLabel('Detected when').fill('lidar=person')
  await submit('Add')
  await expect(page.getByRole('heading', { name: 'LATE: The last leg is <b>narrow</b>' })).toBeVisible()

  await page.getByRole('button', { name: 'Add mitigation' }).click()
  await form.getByLabel('Name').fill('inch')
  await form.getByLabel('Safety mode').selectOption('crawl')
  await form.getByLabel('effort').fill('3')
  await ide.inspect('hazards-option-form')
  await submit('Add')
  await page.getByRole('button', { name: 'Add resumption' }).click()
  await form.getByLabel('Or use a mode').selectOption('trustFix')
  await submit('Add')
  await page.getByRole('button', { name: 'Edit inch' }).click()
  await form.getByLabel('effort').fill('4')
  await submit('Save')
  await expect(page.getByRole('row', { name: /LATE/ }).first()).toContainText(/inch → crawl\s+effort\s4.*trustFix.*requires PED/)

  const text = await textOf(ide, project, 'hazards.yap')
  expect(text).toContain('mode inch\n    target (safmod=crawl)\n    effort=4;')
  expect(text.match(/\/\/.*/g)).toEqual(comments)
  expect((await ide.server.call('Hazards', { project })).problems).toEqual([])

  await page.getByRole('button', { name: 'Remove the factor LATE' }).click()
  await submit('Remove')
  await expect(page.getByRole('table', { name: 'Factors' }).getByRole('row')).toHaveCount(5)
})

test('a mistake is shown with a link to its place, where the editor helps to mend it', async ({ ide, page }) => {
  const project = await ide.copyOf('example:shuttle')
  await ide.edit(project, 'hazards.yap', (text) => text.replace('.brake,', '.brak,'))
  await ide.visit(project, 'hazards')
  const problem = page.getByRole('alert').filter({ hasText: 'unknown mode "brak"' })
  await expect(problem).toContainText('did you mean "brake"?')
  await problem.getByRole('link', { name: 'hazards.yap:10' }).click()
  await expect(page.locator('.cm-activeLine .cm-lintRange-error')).toHaveText('brak')
  await ide.inspect('hazards-editor')

  await page.keyboard.press('Control+Delete')
  await page.keyboard.type('br')
  await page.getByRole('listbox', { name: 'Completions' }).getByRole('option', { name: /^brake/ }).click()
  await expect(page.getByText('No problems')).toBeVisible()
  await page.keyboard.press('F12')
  await expect(page.locator('.cm-activeLine')).toContainText('mode brake')
  await page.getByRole('listbox', { name: 'Outline' }).getByRole('option', { name: /^LNK/ }).click()
  await expect(page.locator('.cm-activeLine')).toContainText('LNK desc')
})

test('a project without a risk model is told how to get one', async ({ ide, page }) => {
  await ide.visit(await ide.template(), 'hazards')
  await expect(page.getByRole('heading', { name: 'This project has no risk model' })).toBeVisible()
  await expect(page.getByRole('row', { name: /^crush/ })).toContainText('the press can crush a hand')
  await ide.inspect('hazards-empty')
  await page.getByRole('button', { name: 'Open the shuttle example' }).click()
  await expect(page.getByRole('table', { name: 'Factors' })).toContainText('pedestrian')
})

test('the work cell of Yap’s authors is shown with its warnings', async ({ ide, page, server }, { outputDir }) => {
  const folder = resolve(import.meta.dirname, '../../../shared/cases/hrc2/yap')
  test.skip(!existsSync(folder), 'the outside cases are absent')
  cpSync(folder, outputDir, { recursive: true })
  writeFileSync(resolve(outputDir, 'surety.toml'), 'name = "Welding cell"\nrisk = "01-risk/exchWrkp.yap"\ntemplate = "01-process/workcell-tpl.pm"\n')
  await ide.visit((await server.call('OpenProject', { source: outputDir })).id, 'hazards?factor=HC')
  await expect(page.getByRole('table', { name: 'Factors' }).getByRole('row')).toHaveCount(4)
  await ide.inspect('hazards-cell')
  await page.getByText(/3 warnings/).click()
  await expect(page.getByText(/HCHguidAud has no event/)).toBeVisible()
  await page.getByRole('img', { name: /graph of the activities/ }).scrollIntoViewIfNeeded()
  await ide.inspect('hazards-cell-details')
})
