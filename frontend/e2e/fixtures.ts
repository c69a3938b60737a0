import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { AxeBuilder } from '@axe-core/playwright'
import { test as base, expect, type Locator, type Page } from '@playwright/test'
import type { Calls, ide, pipeline } from '../src/api/generated'
import { repository, Server } from './server'

export { expect }

/** Drives the IDE in one browser tab. */
export class IDE {
  constructor(readonly page: Page, readonly server: Server) {}

  /** Shows a page of a project, such as "graph?edge=e1", or the start page. */
  async visit(project: number | null, page = project ? 'overview' : 'start'): Promise<void> {
    const inside = this.page.url().startsWith(this.server.url.origin)
    await this.page.goto(`${inside ? `${this.server.url.origin}/` : this.server.url.href}#/${project ? `p/${project}/` : ''}${page}`)
  }

  /** A fresh copy of example:NAME or of a folder. */
  async copyOf(source: string): Promise<number> {
    const original = await this.server.call('OpenProject', { source })
    return (await this.server.call('DuplicateProject', { project: original.id, name: original.name })).id
  }

  /** A fresh project of a small press, which runs quickly. */
  async template(name = 'Guarded press'): Promise<number> {
    const files = ['surety.toml', 'world.prism'].map((file) => ({ name: file, data: readFileSync(join(repository, 'backend/ide/testdata/press', file), 'base64') }))
    return (await this.server.call('CreateProject', { name, files })).id
  }

  /** The project of example:NAME or of a folder, run once for all tests. Do not edit it. */
  async shared(source = 'example:workcell'): Promise<number> {
    const project = (await this.server.call('OpenProject', { source })).id
    if (['not_run', 'outdated'].includes((await this.server.call('Status', { project })).state)) await this.run(project)
    return project
  }

  /** Changes a file behind the page's back. */
  async edit(project: number, file: string, change: (text: string) => string): Promise<void> {
    const { revision, files } = await this.server.call('Sources', { project })
    await this.server.call('Save', { project, base: revision, write: { [file]: change(files[file] ?? '') }, note: '' })
  }

  /** Runs a project behind the page's back, and waits for the end. */
  async run(project: number, until?: pipeline.StageID): Promise<ide.Status> {
    await this.server.call('StartRun', { project, until })
    while ((await this.server.call('Progress', { project })).running) await setTimeout(100)
    return this.server.call('Status', { project })
  }

  /** Holds up the page's calls of a method until the function that it gives is called. */
  async hold(method: keyof Calls): Promise<() => void> {
    let release = (): void => undefined
    const held = new Promise<void>((resolve) => (release = resolve))
    await this.page.route(`**/api/${method}`, (route) => held.then(() => route.continue()))
    return release
  }

  /** Makes each of the page's calls of a method take longer. */
  async delay(method: keyof Calls, milliseconds: number): Promise<void> {
    await this.page.route(`**/api/${method}`, (route) => setTimeout(milliseconds).then(() => route.continue().catch(() => undefined)))
  }

  /** Double-clicks where the pointer is, and lets the page change between the two clicks. */
  async doubleClick(between: () => Promise<unknown>): Promise<void> {
    for (const clickCount of [1, 2]) {
      await this.page.mouse.down({ clickCount })
      await this.page.mouse.up({ clickCount })
      if (clickCount === 1) await between()
    }
  }

  /** Answers the page's calls of a method with an error. */
  async refuse(method: keyof Calls, message: string): Promise<void> {
    await this.page.route(`**/api/${method}`, (route) => route.fulfill({ json: { error: { message } } }))
  }

  get pipeline(): Locator {
    return this.page.getByRole('region', { name: 'Pipeline' })
  }

  /** Presses Run all, or another button that starts a run, and waits for the end. */
  async pressRun(button: Locator = this.pipeline.getByRole('button', { name: 'Run all' })): Promise<void> {
    const before = (await this.pipeline.getAttribute('data-run')) ?? ''
    await button.click()
    await expect(this.pipeline).not.toHaveAttribute('data-run', before, { timeout: 500_000 })
    await expect(this.pipeline).not.toHaveAttribute('data-state', 'running')
  }

  async expectStages(states: Partial<Record<pipeline.StageID, ide.State>>): Promise<void> {
    for (const [stage, state] of Object.entries(states)) {
      await expect(this.pipeline.locator(`[data-stage=${stage}]`)).toHaveAttribute('data-state', state)
    }
  }

  /** Follows a link of the side bar. */
  async goTo(title: string): Promise<void> {
    await this.page.getByRole('navigation', { name: 'Pages' }).getByRole('link', { name: title, exact: true }).click()
  }

  /**
   * Checks that no pane is cut off at the side, and both themes against WCAG AA. With SCREENSHOTS
   * set, it also saves screenshots/NAME-THEME-WIDTH.png at 1024×720 and 1920×1080.
   */
  async inspect(name: string): Promise<void> {
    await expect(this.page.locator('.loading:visible')).toHaveCount(0)
    // A waveform and a front's table grow with the project, and are meant to scroll.
    const panes = this.page.locator('body, .scroll:not([aria-label=Waveform], .policies-table), .card-flush, .dialog-body, [role=tablist]')
    const cutOff = (all: Element[]): string[] => all.filter((pane) => pane.scrollWidth > pane.clientWidth + 1).map((pane) => pane.outerHTML.slice(0, 160))
    await expect.configure({ soft: true }).poll(() => panes.evaluateAll(cutOff), name).toEqual([])
    for (const theme of ['dark', 'light'] as const) {
      await this.page.emulateMedia({ colorScheme: theme })
      await expect(this.page.locator('html')).toHaveAttribute('data-theme', theme)
      if (process.env.SCREENSHOTS) await this.photograph(`${name}-${theme}`)
      // The themes differ in colour alone. The legacy mode needs no second tab.
      const axe = new AxeBuilder({ page: this.page }).setLegacyMode()
      const { violations } = await (theme === 'dark' ? axe.withRules('color-contrast') : axe.withTags(['wcag2a', 'wcag2aa', 'wcag21a', 'wcag21aa'])).analyze()
      expect.soft(violations.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`)), `${name}, ${theme}`).toEqual([])
    }
  }

  private async photograph(name: string): Promise<void> {
    const usual = this.page.viewportSize()
    for (const size of [{ width: 1920, height: 1080 }, { width: 1024, height: 720 }]) {
      await this.page.setViewportSize(size)
      await this.page.evaluate(() => new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn))))
      await this.page.screenshot({ path: join(import.meta.dirname, '../screenshots', `${name}-${size.width}.png`) })
    }
    if (usual) await this.page.setViewportSize(usual)
  }
}

/** Every test also fails if the page throws, logs an error or reaches beyond its server. */
export const test = base.extend<{ ide: IDE }, { server: Server }>({
  server: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      const server = new Server()
      await server.start()
      await use(server)
      await server.dispose()
    },
    { scope: 'worker' },
  ],
  ide: async ({ page, server }, use) => {
    const faults: string[] = []
    page.on('pageerror', (error) => faults.push(String(error.stack)))
    page.on('console', (message) => message.type() === 'error' && !message.text().startsWith('Failed to load') && faults.push(message.text()))
    page.on('request', (request) => /^(https?|wss?):/.test(request.url()) && !request.url().startsWith(server.url.origin) && faults.push(request.url()))
    await use(new IDE(page, server))
    expect(faults).toEqual([])
  },
})
