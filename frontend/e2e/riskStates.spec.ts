import { expect, test } from './fixtures'

test('the hazards page draws the risk states that the dependencies allow', async ({ ide, page }) => {
  const project = await ide.copyOf('example:shuttle')
  await ide.visit(project, 'hazards')
  const graph = page.getByRole('group', { name: 'The graph of the risk states' })
  await expect(page.getByText(/cruise has 81 risk states and 324 steps\. Only the \d+ states nearest/)).toBeVisible()

  await ide.edit(project, 'hazards.yap', (text) =>
    `${text.replace('sev=10', 'sev=10 excludes (*) requires (LOC)').replace('sev=4', 'sev=4 requires (BAT) requiresNot (BAT)')}\nSettings { outputDepth = 1; }`)
  const paths = page.getByRole('list', { name: 'Factors that cannot occur at once' })
  await expect(page.getByText(/These settings leave steps out: outputDepth = 1/)).toBeVisible()
  await expect(paths).toContainText('PED does not occur within the limits')
  await expect(graph.locator('.node')).toHaveCount(3)

  await page.getByRole('checkbox', { name: 'Ignore the limits' }).check()
  await expect(paths).toContainText(/LNK never occurs.*PED first occurs by: LOC occurs, PED occurs/)
  await expect(graph.locator('.node')).toHaveCount(11)
  await paths.scrollIntoViewIfNeeded()
  await ide.inspect('hazards-risk-states')
})
