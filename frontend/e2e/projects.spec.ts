import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Page } from '@playwright/test'
import { expect, test } from './fixtures'

async function upload(page: Page, name: string, buffer: Buffer): Promise<void> {
  const chooser = page.waitForEvent('filechooser')
  await page.getByRole('button', { name: /^Choose/ }).click()
  await (await chooser).setFiles({ name, mimeType: 'text/plain', buffer })
}

test('a project is created, renamed, duplicated, exported, deleted and opened again', async ({ ide, page }) => {
  const act = async (action: string): Promise<void> => {
    await page.getByRole('button', { name: 'Project actions' }).click()
    await page.getByRole('menuitem', { name: action }).click()
  }
  const answer = async (text: string): Promise<void> => {
    await page.getByRole('dialog').getByRole('textbox').fill(text)
    await page.keyboard.press('Enter')
  }
  const sideBar = page.getByRole('navigation', { name: 'Pages' })
  await ide.visit(null)
  await page.getByRole('button', { name: 'New project' }).click()
  await answer('First')
  await expect(page.getByRole('textbox', { name: 'world.prism' })).toContainText('A press')
  await act('Rename')
  await answer('<b>Prés & co</b>')
  await expect(sideBar).toContainText('<b>Prés & co</b>')
  await act('Duplicate')
  await answer('Short-lived')
  await expect(sideBar).toContainText('Short-lived')

  const folder = join(ide.server.folder, 'exporté')
  await act('Export')
  await answer(folder)
  await expect(page.getByText('Exported to')).toBeVisible()
  expect(readFileSync(join(folder, 'surety.toml'), 'utf8')).toContain('name = "Short-lived"')
  await act('Delete')
  await page.getByRole('button', { name: 'Delete', exact: true }).click()
  await expect(page.getByRole('link', { name: '<b>Prés & co</b>' })).toBeVisible()
  await expect(page.getByRole('link', { name: 'Short-lived' })).toHaveCount(0)
  await ide.inspect('start')

  await page.getByRole('button', { name: 'Open a folder' }).click()
  await answer(`${folder}/nowhere`)
  await expect(page.getByRole('alert')).toContainText('there is no such file')
  await answer(folder)
  await expect(sideBar).toContainText('Short-lived')
})

test('a Mealy machine saved as UTF-16 is imported, and a wrong program fails its suite', async ({ ide, page }) => {
  await ide.visit(null)
  await page.getByRole('button', { name: 'Import a machine' }).click()
  await upload(page, 'door.csv', Buffer.from('\ufeff;push;pull\r\nshut;shut/no;open/ok\r\nopen;shut/ok;open/no', 'utf16le'))
  await ide.inspect('new-project')
  await page.getByRole('button', { name: 'Create' }).click()
  await ide.pressRun()
  await ide.expectStages({ policies: 'skipped', suite: 'passed' })
  await expect(ide.pipeline).toHaveAttribute('data-state', 'inconclusive')

  // This program answers every request by repeating it.
  await page.getByRole('button', { name: 'Add a program' }).click()
  await page.getByLabel('Command', { exact: true }).fill('cat')
  await ide.inspect('model-implementations')
  await ide.pipeline.getByRole('button', { name: 'Run all' }).click()
  await ide.pressRun(page.getByRole('button', { name: 'Agree and run' }))
  await ide.expectStages({ tests: 'failed' })
  await ide.goTo('Overview')
  await expect(page.getByText('Tests: The suite fails on program1.')).toBeVisible()
  await ide.inspect('overview-failed')
})

test('a bare PRISM model gets its interface from the forms', async ({ ide, page }) => {
  const { files } = await ide.server.call('Sources', { project: await ide.template() })
  await ide.visit(null)
  await page.getByRole('button', { name: 'Import a model' }).click()
  await upload(page, 'press.nm', Buffer.from(files['world.prism'] ?? ''))
  await page.getByRole('button', { name: 'Create' }).click()
  await expect(page.getByRole('region', { name: 'Problems' })).toBeVisible()
  for (const name of ['hand is monitored', 'press is controlled', 'crush is factor', 'supervisor']) {
    await page.getByRole('checkbox', { name }).check()
  }
  await page.getByRole('tab', { name: 'Design' }).click()
  await expect(page.getByRole('region', { name: 'Problems' })).toContainText('constant reaction has no value')
  await page.getByLabel('Use of reaction').selectOption('list')
  await expect(page.getByText('2 designs')).toBeVisible()
  await expect(page.getByRole('region', { name: 'Problems' })).toHaveCount(0)
})

test('the keyboard reaches the pages, the theme and the help', async ({ ide, page }) => {
  await ide.visit(await ide.template())
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('Not run')
  await page.keyboard.press('Control+k')
  await ide.inspect('palette')
  await page.keyboard.type('hist')
  await page.keyboard.press('Enter')
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('History')
  await page.keyboard.press('Alt+1')
  await expect(page).toHaveURL(/overview$/)
  await page.keyboard.press('F1')
  await ide.inspect('help')
  await page.keyboard.press('Escape')
  await page.getByRole('button', { name: 'Dark theme' }).press('Enter')
  await page.reload()
  await expect(page.locator('html')).toHaveAttribute('data-theme', 'dark')
})

test('without the token the page says what to do', async ({ ide, page }) => {
  await page.goto(ide.server.url.origin)
  await expect(page.getByText('open the whole address that surety serve printed')).toBeVisible()
})
