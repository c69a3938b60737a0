import type { Page } from '@playwright/test'
import { expect, test } from './fixtures'

async function ask(page: Page, property: string, design = ''): Promise<void> {
  await page.getByRole('textbox', { name: 'Design' }).fill(design)
  await page.getByRole('textbox', { name: 'Property' }).fill(property)
  await page.keyboard.press('Enter')
}

test('the console plots a front beside the deployable policies, and an experiment', async ({ ide, page }) => {
  const project = await ide.template()
  // The operator may also be careless, and the supervisor may stop or brake.
  await ide.edit(project, 'world.prism', (text) => text.replace(' & reaction=0', '').replace('[reach]', "[rush] !unanswered & !hand -> 0.7 : true + 0.3 : (hand'=true);\n  [reach]"))
  const newest = page.getByRole('list', { name: 'Answers' }).getByRole('listitem').first()
  await ide.visit(project, 'model?tab=console')
  await ask(page, 'multi(Pmin=? [ F<=30 "injury" ], R{"parts"}max=? [ C<=30 ])', 'reaction=1')
  await expect(newest.locator('[data-series=Deployable] title').first()).toHaveText(/^Deployable: 0, /)
  await expect(newest.locator('figcaption')).toHaveText(/Ideal.*Perfect sensors.*Deployable/)
  await ide.inspect('console-front')

  await ask(page, 'Pmin=? [ F<=2 hand ] + reaction', 'reaction=0:3')
  await expect(newest.locator('[data-series] title')).toHaveText([/: 0, 0\.19$/, /: 1, 1\.19$/, /: 2, 2\.19$/, /: 3, 3\.19$/])
  await newest.getByText('Values').click()
  await expect(newest.getByRole('row')).toHaveCount(5)
  await ide.inspect('console-experiment')
})

test('the simulator replays the run that breaks an LTL constraint, round and round', async ({ ide, page }) => {
  const project = await ide.template()
  await ide.edit(project, 'surety.toml', (text) => text.replace(`'P<0.1 [ F<=100 "injury" ]'`, "'A [ G (hand => F !hand) ]'"))
  await ide.run(project)
  await ide.visit(project, 'policies?tab=rejected&design=1')
  await expect(page.getByRole('table', { name: 'The path that breaks SR-1' }).getByText('Repeats')).toHaveCount(1)
  await page.getByRole('button', { name: 'Replay' }).click()
  for (let step = 0; step < 4; step++) await page.getByRole('button', { name: 'Step', exact: true }).click()
  await expect(page.getByRole('status', { name: 'Where the path is' })).toHaveText('After step 3 of 3, in round 2 of the loop')
  await expect(page.getByRole('group', { name: 'Controls' })).toContainText(/handtrue.*pressstopped/)
  await ide.inspect('simulator-path')

  await ide.visit(project, 'model?tab=console')
  await ask(page, 'P<=0 [ F (hand & (X press=stopped)) ]')
  await page.getByRole('button', { name: 'Replay' }).click()
  await page.getByRole('row', { name: /stop/ }).last().click()
  await expect(page.getByRole('status', { name: 'Where the path is' })).toHaveText('After step 2 of 2. The path ends here.')
})
