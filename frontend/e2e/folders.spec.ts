import { execFile } from 'node:child_process'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { expect, test, type IDE } from './fixtures'
import { binary } from './server'

async function inFolder(ide: IDE, name: string): Promise<{ folder: string; project: number }> {
  const folder = join(ide.server.folder, name)
  await ide.server.call('WriteProject', { project: await ide.template(name), folder, replace: [] })
  return { folder, project: (await ide.server.call('OpenProject', { source: folder })).id }
}

test('a folder’s changes come in, a conflict is settled, and edits are saved back', async ({ ide, page }) => {
  const { folder, project } = await inFolder(ide, 'Under git')
  const onDisk = (): string => readFileSync(join(folder, 'surety.toml'), 'utf8')
  const pull = (old: string, text: string): void => writeFileSync(join(folder, 'surety.toml'), onDisk().replace(old, text))
  await ide.visit(project, 'model?tab=requirements')
  const property = page.getByLabel('Property')
  pull('P<0.1', 'P<0.2')
  await expect(property).toHaveValue(/P<0.2/)

  await property.fill('P<0.3 [ F<=100 "injury" ]')
  await property.press('Enter')
  await expect(page.getByText('The folder does not have your changes to surety.toml')).toBeVisible()
  pull('P<0.2', 'P<0.4')
  await page.getByRole('button', { name: 'Compare and choose' }).click()
  await expect(page.getByRole('dialog')).toContainText(/P<0.4.*P<0.3/s)
  await expect(page.getByRole('button', { name: 'Go on with these' })).toBeDisabled()
  await page.getByRole('radio', { name: 'Keep mine' }).check()
  await ide.inspect('folder-conflict')
  await page.getByRole('button', { name: 'Go on with these' }).click()
  await expect(page.getByRole('dialog')).toHaveCount(0)
  await expect(page.getByRole('button', { name: 'Save to the folder' })).toBeVisible()
  expect(onDisk()).toContain('P<0.4')

  await page.getByLabel('In words').fill('Typed last.')
  await page.keyboard.press('Control+s')
  await expect(page.getByText(/^Saved to/)).toBeVisible()
  expect(onDisk()).toMatch(/Typed last.*P<0.3/s)
  await expect(page.getByRole('button', { name: 'Save to the folder' })).toHaveCount(0)
})

test('flags of the command line are shown, and can be kept in the project file', async ({ ide, page }) => {
  const { folder, project } = await inFolder(ide, 'With flags')
  const flags = ['--policy', 'p2', '--reason', 'It keeps moving.', '--method', 'w', '--no-mutation', '--no-hypothesis']
  await promisify(execFile)(binary, ['run', folder, '--out', join(ide.server.folder, 'flags-out'), '--workspace', ide.server.workspace, ...flags])
  await ide.visit(project)
  await expect(page.getByText('--policy (reaction = 1) --method w')).toBeVisible()
  await ide.inspect('overrides')
  await page.getByRole('button', { name: 'Keep in the project' }).click()
  await page.getByRole('button', { name: 'Save to the folder' }).click()
  await expect.poll(() => readFileSync(join(folder, 'surety.toml'), 'utf8')).toMatch(/\[policy\].*It keeps moving.*method = "w"/s)
  await expect(ide.pipeline).toHaveAttribute('data-state', 'passed')
  await expect(page.getByText('Runs here follow flags')).toHaveCount(0)
})

test('the links of an earlier run open the model that it was made from', async ({ ide, page }) => {
  const project = await ide.copyOf('example:shuttle')
  const { run } = await ide.run(project, 'model')
  await ide.edit(project, 'hazards.yap', (text) => `// A later line.\n${text.replace('sev=10', 'sev=77')}`)
  await ide.visit(project, `hazards?run=${run?.id}`)
  await expect(page.getByRole('button', { name: 'Add factor' })).toBeDisabled()
  await expect(page.getByRole('table', { name: 'Factors' })).not.toContainText('77')
  await page.getByRole('link', { name: 'Open the text' }).click()
  await expect(page.locator('.marked-line')).toContainText('PED')
  await expect(page.locator('.code')).not.toContainText('A later line')
  await ide.inspect('model-earlier')
  await page.getByRole('link', { name: 'Edit the current version' }).click()
  await expect(page).not.toHaveURL(/run=/)
})
