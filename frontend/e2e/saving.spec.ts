import type { Locator, Page } from '@playwright/test'
import { expect, test } from './fixtures'
import { sayWho } from './reviewing'

const corner = (page: Page): Locator => page.locator('.model-saved')
const notices = (page: Page): Locator => page.getByRole('region', { name: 'Notices', exact: true })

test('a form does not say “Saved” while the server is dead, and its edit is saved when that is back', async ({ ide, page }) => {
  const project = await ide.template()
  await ide.visit(project, 'model?tab=requirements')
  await expect(corner(page)).toHaveText('Saved')
  await page.getByRole('group', { name: 'Constraint SR-1' }).getByLabel('In words').fill('Not lost')
  await expect(corner(page)).toHaveText('Not saved yet')
  await ide.server.stop('SIGKILL')
  await page.keyboard.press('Enter')
  await expect(page.getByText('“Changed SR-1” is not saved')).toBeVisible()
  await expect(corner(page)).toHaveText('Not saved yet')
  await page.goto('about:blank')
  await ide.server.start()
  await ide.visit(project, 'model?tab=requirements')
  await expect(page.getByRole('group', { name: 'Constraint SR-1' }).getByLabel('In words')).toHaveValue('Not lost')
  await expect(corner(page)).toHaveText('Saved')
})

test('ticks that are still on their way outlast a reload, and a refused one waits to be tried again', async ({ ide, page }) => {
  const project = await ide.copyOf('example:workcell')
  const monitored = async (): Promise<string[]> => (await ide.server.call('Form', { project })).interface.monitored ?? []
  const names = await monitored()
  await ide.visit(project, 'model?tab=interface')
  await ide.delay('EditForm', 400)
  for (const name of names.slice(1)) await page.getByRole('checkbox', { name: `${name} is monitored`, exact: true }).uncheck()
  await expect(corner(page)).toHaveText('Not saved yet')
  await page.reload()
  await expect.poll(monitored).toEqual(names.slice(0, 1))

  await ide.refuse('EditForm', 'the disk is full')
  await page.getByRole('checkbox', { name: 'injured is monitored' }).click()
  await expect(page.getByRole('alert')).toContainText('“Marked injured as monitored” is not saved. The disk is full.')
  await expect(corner(page)).toHaveText('Not saved yet')
  await page.unrouteAll()
  await page.getByRole('button', { name: 'Try again' }).click()
  await expect(corner(page)).toHaveText('Saved')
  expect(await monitored()).toContain('injured')
})

test('a double click removes one row, and that can be undone on the spot', async ({ ide, page }) => {
  const project = await ide.copyOf('example:workcell')
  const text = async (): Promise<string | undefined> => (await ide.server.call('Sources', { project })).files['surety.toml']
  const before = await text()
  await ide.visit(project, 'model?tab=requirements')
  const rows = page.getByRole('group', { name: /^Objective / })
  await page.getByRole('button', { name: 'Remove parts' }).hover()
  const count = await rows.count()
  // The second click comes when the next row's button has moved under the pointer.
  await ide.doubleClick(() => expect(rows).toHaveCount(count - 1))
  await notices(page).getByRole('button', { name: 'Undo' }).click()
  await expect(rows).toHaveCount(count)
  expect(await text()).toBe(before)
})

test('a double click starts one run and does not cancel it, and no notice follows into another project', async ({ ide, page }) => {
  const project = await ide.template()
  await ide.visit(project)
  const release = await ide.hold('StartRun')
  await ide.pipeline.getByRole('button', { name: 'Run all' }).hover()
  await ide.doubleClick(async () => {
    await page.keyboard.press('Control+Enter')
    release()
    await expect(ide.pipeline).not.toHaveAttribute('data-state', 'not_run')
  })
  await expect(ide.pipeline).toHaveAttribute('data-state', 'passed', { timeout: 500_000 })
  expect(await ide.server.call('Runs', { project })).toHaveLength(1)
  await expect(notices(page)).toBeEmpty()

  await ide.visit(project, 'review?tab=edges')
  const goOn = page.getByRole('button', { name: 'Reviewed, go on' })
  await page.getByRole('button', { name: 'Say who you are' }).click()
  await sayWho(page)
  await goOn.hover()
  await ide.doubleClick(() => expect(page).toHaveURL(/edge=e2/))
  await ide.refuse('StartRun', 'the disk is full')
  await page.keyboard.press('Control+Enter')
  await expect(notices(page)).toContainText('The disk is full.')
  expect((await ide.server.call('Review', { project })).edges.filter(({ reviewed }) => reviewed)).toHaveLength(1)
  await ide.visit(await ide.template())
  await expect(notices(page)).toBeEmpty()
})
