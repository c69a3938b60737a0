import { expect, test } from './fixtures'

test('the example runs from the start page to a pass', async ({ ide, page }) => {
  await ide.visit(null)
  await page.getByRole('button', { name: /Example.*work cell/ }).click()
  await expect(page.getByRole('heading', { level: 1 })).toBeVisible()
  await ide.pressRun()
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('Passed')
  await ide.expectStages({ model: 'passed', policies: 'passed', tests: 'passed', audits: 'passed' })
  await expect(page.getByText(/The suite is complete/).first()).toBeVisible()
  await expect(page.getByText(/^Timing/)).toBeVisible()
  await ide.inspect('overview')
})
