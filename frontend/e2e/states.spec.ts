import { expect, test, type IDE } from './fixtures'
import { failingLamp } from './machines'

/** A template that has run up to its suite after an edit. */
async function runAfter(ide: IDE, file: string, old: string, replacement: string): Promise<number> {
  const project = await ide.template()
  await ide.edit(project, file, (text) => text.replace(old, replacement))
  await ide.run(project, 'suite')
  return project
}

const projects: Record<string, (ide: IDE) => Promise<number>> = {
  'that has never run': (ide) => ide.template(),
  'whose model is broken': (ide) => runAfter(ide, 'world.prism', 'endmodule', ''),
  'for which no policy exists': (ide) => runAfter(ide, 'surety.toml', 'P<0.1 ', 'P>0.5 '),
  'whose project file was broken after a run': async (ide) => {
    const project = await ide.template()
    await ide.run(project)
    await ide.edit(project, 'surety.toml', (text) => `${text}\n[[`)
    return project
  },
  'of a plain machine that fails': failingLamp,
}

for (const [state, create] of Object.entries(projects)) {
  test(`every page and tab copes with a project ${state}`, async ({ ide, page }) => {
    const refusals: string[] = []
    page.on('response', async (response) => {
      const reply = response.url().includes('/api/') ? await response.text().catch(() => '') : ''
      // A diagnostic points into the user's files, and is a fair answer.
      if (reply.startsWith('{"error"') && !reply.includes('"diagnostics"')) refusals.push(`${response.url()} ${reply}`)
    })
    const settled = async (): Promise<void> => {
      await expect(page.locator('.loading')).toHaveCount(0)
      await expect(page.getByText('This page could not be shown')).toHaveCount(0)
    }
    await ide.visit(await create(ide))
    const links = page.locator('.side-group a')
    await expect(links.last()).toHaveText('History')
    for (const title of await links.allTextContents()) {
      await ide.goTo(title)
      await expect(page).toHaveTitle(new RegExp(`^${title}`))
      await settled()
      for (const tab of (await page.getByRole('tablist').first().getByRole('tab').all()).slice(1)) {
        await tab.click()
        await expect(tab).toHaveAttribute('aria-selected', 'true')
        await settled()
      }
    }
    expect(refusals).toEqual([])
  })
}

test('a call that fails is shown as failed, not as a wait or as nothing', async ({ ide, page }) => {
  const project = await ide.template()
  await ide.run(project, 'code')
  for (const [address, method] of [['tests', 'Tools'], ['history?tab=runs', 'RunFiles'], ['model', 'Analyse']] as const) {
    await ide.refuse(method, `${method} broke`)
    await ide.visit(project, address)
    await expect.soft(page.getByRole('alert')).toContainText(`${method} broke`)
  }
})
