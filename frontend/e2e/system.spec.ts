// The whole system: scenarios, the code in the simulated world, and what if the model is wrong.
import { readFileSync } from 'node:fs'
import { expect, test } from './fixtures'

test('a stuck sensor shows what breaks and how, and a probability its margin', async ({ ide, page }) => {
  await ide.visit(await ide.shared(), 'what-if')
  const fault = page.getByRole('row', { name: /^scanner far/ })
  await expect(fault).toContainText(/Breaks: 0\.161.*must be < 0\.04.*No$/)
  await expect(ide.pipeline.locator('[data-stage=what_if]')).toContainText('Analysed')
  await fault.click()
  await expect(page.getByRole('region', { name: 'How SR-2 breaks' })).toContainText('injured=true')
  await expect(page.getByRole('row', { name: /^pMiss/ })).toContainText(/0\.5888.*SR-2 fails above/)
  await expect(page.getByRole('img', { name: /^Plot of SR-2 against pMiss/ })).toBeVisible()
  await ide.inspect('what-if')
})

test('a scenario reads as a story, and is saved as a checklist', async ({ ide, page }) => {
  await ide.visit(await ide.shared(), 'scenarios')
  await page.getByRole('row', { name: /The supervisor meets HC/ }).click()
  await expect(page.getByRole('row', { name: /place=atSpot/ })).toContainText(/scanner=close.*power=paused/)
  await expect(page.getByText('the code answers as the reference in 400 of 400 runs')).toBeVisible()
  await ide.inspect('scenarios')
  const [download] = await Promise.all([page.waitForEvent('download'), page.getByRole('button', { name: 'Save the checklist' }).click()])
  expect(readFileSync(await download.path(), 'utf8')).toContain('The supervisor meets HC')
})

test('imported requirements are traced, and a changed text stays a gap until it is accepted', async ({ ide, page }) => {
  const project = await ide.template()
  await ide.edit(project, 'surety.toml', (text) => text.replace('id = "SR-1"', 'id = "SR-1"\nfactors = ["crush"]'))
  const bringIn = async (text: string): Promise<void> => {
    const [chooser] = await Promise.all([page.waitForEvent('filechooser'), page.getByRole('button', { name: 'Import', exact: true }).click()])
    await chooser.setFiles({ name: 'list.csv', mimeType: 'text/csv', buffer: Buffer.from(`ID;Text\nSR-1;${text}\nREQ-2;The guard is yellow.\n`) })
  }
  await ide.visit(project, 'requirements')
  await bringIn('Nobody is hurt.')
  await expect(page.getByText('2 requirements added')).toBeVisible()
  await bringIn('Nobody is ever hurt.')
  await expect(page.getByText('1 changed')).toBeVisible()
  await ide.run(project)
  await expect(page.getByRole('row', { name: /^REQ-2/ })).toContainText('Inconclusive')
  await page.getByRole('row', { name: /ever hurt/ }).click()
  await expect(page.getByText('It said: Nobody is hurt.')).toBeVisible()
  await page.getByRole('link', { name: 'SR-1', exact: true }).click()
  await expect(page.getByRole('link', { name: 'e1', exact: true })).toBeVisible()
  await ide.inspect('requirements')
  await page.getByRole('row', { name: /ever hurt/ }).click()
  await page.getByRole('button', { name: 'Accept the change' }).click()
  await expect(page.getByText('Out of date.')).toBeVisible()
  await ide.run(project)
  await expect(page.getByRole('row', { name: /ever hurt/ })).toContainText('Pass')
})
