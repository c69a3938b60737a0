// Edits in the forms keep the meaning of everything that the user did not change.
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test, type IDE } from './fixtures'
import { repository } from './server'

const settingsOf = async (ide: IDE, project: number): Promise<string> => (await ide.server.call('Sources', { project })).files['surety.toml'] ?? ''

test('options are chosen by name, and a range becomes the list of all its values', async ({ ide, page }) => {
  const project = await ide.copyOf('example:shuttle')
  await ide.visit(project, 'model?tab=design')
  await page.getByLabel('Use of dpPEDmit').selectOption('fixed')
  await page.getByLabel('Value of dpPEDmit').selectOption('creep')
  await page.getByRole('group', { name: 'Values of dpLOCmit' }).getByRole('checkbox').first().uncheck()
  await expect.poll(() => settingsOf(ide, project)).toMatch(/dpPEDmit = "creep".*dpLOCmit = \["/s)
  await ide.inspect('model-design-options')
  await ide.goTo('Hazards')
  await page.getByRole('button', { name: 'Remove creep' }).click()
  await page.getByRole('dialog').getByRole('button', { name: 'Remove', exact: true }).click()
  await expect(page.getByRole('alert')).toContainText('takes only creep')
  await page.keyboard.press('Escape')

  const press = await ide.template()
  await ide.edit(press, 'surety.toml', (text) => text.replace('[0, 1]', '{ from = 0, to = 3 }'))
  await ide.visit(press, 'model?tab=design')
  await page.getByLabel('Use of reaction').selectOption('list')
  await expect(page.getByLabel('Values of reaction')).toHaveValue('0, 1, 2, 3')
})

test('removed defaults stay removed until they are restored, and a constraint’s factors can be ticked', async ({ ide, page }) => {
  const project = await ide.copyOf('example:shuttle')
  await ide.edit(project, 'surety.toml', (text) => text.slice(0, text.indexOf('[[constraint]]')))
  await ide.visit(project, 'model?tab=requirements')
  await page.getByRole('group', { name: 'Constraint no-livelock' }).getByRole('checkbox', { name: 'LNKp' }).check()
  await expect.poll(() => settingsOf(ide, project)).toContain('factors = ["LNKp"]')
  for (const id of ['no-lock-up', 'no-livelock']) {
    await page.getByRole('button', { name: `Remove ${id}` }).click()
    await expect(page.getByRole('group', { name: `Constraint ${id}` })).toHaveCount(0)
  }
  await expect(page.getByText('There is no constraint')).toBeVisible()
  await page.getByRole('button', { name: 'Restore the default constraints' }).click()
  await expect(page.getByRole('group', { name: /^Constraint/ })).toHaveCount(2)
})

test('imported risk files get their root, which can be changed, and a renamed one stays included', async ({ ide, page }) => {
  const folder = join(repository, 'examples/shuttle')
  const importing = async (names: string[]): Promise<void> => {
    await ide.visit(null)
    await page.getByRole('button', { name: 'Import a model' }).click()
    const chooser = page.waitForEvent('filechooser')
    await page.getByRole('button', { name: /^Choose/ }).click()
    await (await chooser).setFiles(names.map((name) => join(folder, name)))
    await page.getByRole('button', { name: 'Create' }).click()
  }
  await importing(readdirSync(folder))
  await expect(page.getByRole('navigation', { name: 'Pages' })).toContainText('Autonomous shuttle')
  await importing(readdirSync(folder).filter((name) => name !== 'surety.toml'))
  await expect(page.getByLabel('Starts at')).toHaveValue('cruise.yap')
  await page.getByLabel('Starts at').selectOption('hold.yap')
  await expect(page.getByRole('table', { name: 'Activities' }).getByRole('row').nth(1)).toContainText(/^hold/)

  await ide.goTo('Model')
  await page.getByRole('link', { name: 'vehicle.yap' }).click()
  await page.getByRole('button', { name: 'File actions' }).click()
  await page.getByRole('menuitem', { name: 'Rename this file' }).click()
  await page.getByRole('dialog').getByRole('textbox').fill('bus.yap')
  await page.keyboard.press('Enter')
  await page.getByRole('link', { name: 'off.yap' }).click()
  await expect(page.getByRole('textbox', { name: 'off.yap' })).toContainText('include bus;')
  await expect(page.getByText('No problems')).toBeVisible()
})
