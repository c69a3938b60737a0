import { setTimeout } from 'node:timers/promises'
import { expect, test } from './fixtures'

test('a failure is shown with its cause, and nothing stays green when it is out of date', async ({ ide, page }) => {
  const project = await ide.template()
  const programs = { 'my crash/1': 'read r; echo ok; read r; echo "no such pin: 17" >&2; exit 3', lost: './no/such/program' }
  await ide.edit(project, 'surety.toml', (text) => text + Object.entries(programs).map(([name, command]) => `\n[[implementation]]\nname = "${name}"\ncommand = '${command}'\n`).join(''))
  await ide.server.call('StartRun', { project, agree: Object.values(programs) })
  while ((await ide.server.call('Progress', { project })).running) await setTimeout(100)

  await ide.visit(project, 'tests')
  await expect(page.getByRole('alert').filter({ hasText: 'my crash/1 fails' })).toContainText('no such pin: 17')
  const lost = page.locator('.banner', { hasText: /^lost / })
  await expect(lost).toContainText('no/such/program')
  await expect(lost).not.toContainText('0 steps')
  await ide.inspect('tests-crash')
  await page.getByRole('button', { name: 'Log of my crash/1' }).click()
  await expect(page.getByRole('dialog')).toContainText(/reset.*no such pin: 17/)
  await page.keyboard.press('Escape')

  await ide.visit(project, 'tests?target=cpp')
  const green = page.getByRole('main').getByRole('img', { name: 'Passed' })
  await expect(green.first()).toBeVisible()
  await ide.edit(project, 'world.prism', (text) => `// changed\n${text}`)
  await expect(green).toHaveCount(0)

  await ide.visit(project, 'review?edge=e13')
  await expect(page.getByRole('heading', { name: 'There is no edge e13' })).toBeVisible()
  await expect(page.getByRole('button', { name: 'Reviewed, go on' })).toHaveCount(0)
})

test('in a narrow window no label overprints another, and no value is broken', async ({ ide, page }) => {
  const project = await ide.shared()
  const overlaps = (all: Element[]): string[] => all.flatMap((one, index) => all.slice(0, index).filter((other) => {
    const [a, b] = [one, other].map((element) => element.getBoundingClientRect()) as [DOMRect, DOMRect]
    return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom
  }).map((other) => `${other.textContent} and ${one.textContent}`))
  const broken = (all: Element[]): (string | null)[] => all.filter((value) => value.getBoundingClientRect().height > 28).map((value) => value.textContent)

  await page.setViewportSize({ width: 1024, height: 720 })
  await ide.visit(project, 'tests?edge=e10')
  await expect(page.getByRole('table', { name: 'Steps' })).toContainText('pause_horn')
  expect(await page.locator('.tests-settings > *').evaluateAll(broken)).toEqual([])
  await ide.inspect('tests-narrow')
  await ide.visit(project, 'policies')
  await expect(page.getByText('Drag around points')).toBeVisible()
  for (const width of [1024, 760]) {
    await page.setViewportSize({ width, height: 720 })
    await expect.poll(() => page.locator('.policies-zoom, .policies-axis, .pipeline li a, .pipeline > .button').evaluateAll(overlaps)).toEqual([])
  }
})
