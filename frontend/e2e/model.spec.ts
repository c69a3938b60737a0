import type { Locator, Page } from '@playwright/test'
import { expect, IDE, test } from './fixtures'

const editorOf = (page: Page, name = 'world.prism'): Locator => page.getByRole('textbox', { name })

async function typeAtTop(page: Page, text: string): Promise<void> {
  await editorOf(page).press('Control+Home')
  await page.keyboard.insertText(text)
}

async function saved(ide: IDE, project: number, file = 'world.prism'): Promise<string> {
  return (await ide.server.call('Sources', { project })).files[file] ?? ''
}

test('a broken model is explained where it is broken, and mended with the editor’s help', async ({ ide, page }) => {
  const project = await ide.template()
  await ide.edit(project, 'world.prism', (text) => text.replace('label "injury" = injured;', 'label "injury" = injurd;'))
  await ide.visit(project)
  await ide.pressRun()
  await ide.expectStages({ model: 'failed', policies: 'not_run' })
  await expect(page.getByText('did you mean "injured"?')).toBeVisible()
  await ide.inspect('overview-broken')

  await page.getByRole('link', { name: /world\.prism:\d+/ }).click()
  await expect(page.locator('.cm-activeLine .cm-lintRange-error')).toHaveText('injurd')
  await ide.inspect('model-broken')
  await page.keyboard.press('Control+Delete')
  await page.keyboard.type('inj')
  await page.getByRole('listbox', { name: 'Completions' }).getByRole('option', { name: /^injured/ }).click()
  await expect(page.getByText('No problems')).toBeVisible()
  await ide.expectStages({ model: 'outdated' })

  await page.keyboard.press('ArrowLeft')
  await page.keyboard.press('F12')
  await expect(page.locator('.cm-activeLine')).toContainText('injured : bool')
  await page.getByRole('listbox', { name: 'Outline' }).getByRole('option', { name: /^harm/ }).click()
  await expect(page.locator('.cm-activeLine')).toContainText('formula harm')
  const box = await page.locator('.cm-activeLine').boundingBox()
  await page.mouse.move((box?.x ?? 0) + 80, (box?.y ?? 0) + 10)
  await expect(page.locator('.hover-card')).toContainText('The chance of an injury')
})

test('the forms edit the project file and keep its comments', async ({ ide, page }) => {
  const project = await ide.copyOf('example:workcell')
  const comments = (text: string): string[] => text.match(/#.*/g) ?? []
  const before = await saved(ide, project, 'surety.toml')
  await ide.visit(project, 'model')
  await expect(page.getByText('No problems')).toBeVisible()
  await ide.inspect('model')

  await page.getByRole('tab', { name: 'Interface' }).click()
  await page.getByRole('checkbox', { name: 'injured is monitored' }).check()
  await ide.inspect('model-interface')
  await page.getByRole('tab', { name: 'Design' }).click()
  await page.getByLabel('Use of pMiss').selectOption('range')
  await page.getByLabel('pMiss to').fill('0.25')
  await page.keyboard.press('Enter')
  await expect(page.getByText('24 designs')).toBeVisible()
  await ide.inspect('model-design')

  await page.getByRole('tab', { name: 'Requirements' }).click()
  await ide.inspect('model-requirements')
  await page.getByRole('button', { name: 'Add a constraint' }).click()
  await page.getByRole('group', { name: 'Constraint SR-4' }).getByLabel('Property').fill('P<0.5 [ F "injury" ]')
  await page.getByRole('button', { name: 'Remove nuisance' }).click()
  await expect(page.getByRole('group', { name: 'Objective nuisance' })).toHaveCount(0)
  await expect(page.getByRole('region', { name: 'Problems' })).toHaveCount(0)

  const after = await saved(ide, project, 'surety.toml')
  expect(comments(after)).toEqual(comments(before))
  for (const part of ['"injured"]', 'pMiss = { from = 0.05, to = 0.25, steps = 2 }', `property = 'P<0.5 [ F "injury" ]'`]) expect(after).toContain(part)
})

test('what is typed into a form is saved however the form is left', async ({ ide, page }) => {
  // The desktop window tells the page that it is closing.
  await page.addInitScript('window.runtime = { EventsOn: (name, listener) => addEventListener(name, listener), WindowSetTitle() {} }')
  const project = await ide.template()
  const words = page.getByRole('group', { name: 'Constraint SR-1' }).getByLabel('In words')
  const ways = {
    'by a key': () => page.keyboard.press('Alt+1'),
    'by going back': () => page.goBack(),
    'by closing the window': () => page.evaluate('dispatchEvent(new Event("closing"))'),
  }
  await ide.visit(project)
  for (const [way, leave] of Object.entries(ways)) {
    await expect(page).toHaveTitle(/^Overview/)
    await ide.visit(project, 'model?tab=requirements')
    await words.fill(`Left ${way}`)
    await leave()
    await expect.configure({ soft: true }).poll(() => saved(ide, project, 'surety.toml')).toContain(`Left ${way}`)
  }

  await words.fill('Half a thought')
  expect(await page.evaluate('dispatchEvent(new Event("beforeunload", { cancelable: true }))'), 'may the tab close unasked').toBe(false)
})

test('a change in a form finds its row after an earlier one was removed', async ({ ide, page }) => {
  const project = await ide.copyOf('example:workcell')
  await ide.edit(project, 'surety.toml', (text) => text + ['a', 'b', 'c'].map((name) => `\n[[implementation]]\nname = "${name}"\ncommand = "false"\n`).join(''))
  await ide.visit(project, 'model?tab=requirements')
  const risk = page.getByRole('group', { name: 'Objective risk' })
  await expect(risk).toBeVisible()
  // The page goes on showing the first row of each list.
  const release = await ide.hold('Form')
  await ide.edit(project, 'surety.toml', (text) => text.replace(/\[\[\w+]]\n\w+ = "(SR-1|parts|a)"\n(.+\n)+/g, ''))
  await page.getByRole('button', { name: 'Remove SR-1' }).click()
  await page.getByRole('group', { name: 'Constraint SR-2' }).getByLabel('In words').fill('Reworded')
  await risk.getByLabel('Direction').selectOption('maximise')
  await risk.getByLabel('Quantity').fill('P=? [ F "shift_over" ]')
  await page.getByRole('tab', { name: 'Your code' }).click()
  await page.getByRole('group', { name: 'Implementation b' }).getByLabel('Command').fill('true')
  await page.getByRole('button', { name: 'Remove c' }).click()
  release()
  await expect.poll(() => ide.server.call('Form', { project })).toMatchObject({
    constraints: [{ id: 'SR-2', text: 'Reworded' }, { id: 'SR-3' }],
    objectives: [{ name: 'risk', key: 'maximise', property: 'P=? [ F "shift_over" ]' }, { name: 'nuisance', key: 'minimise' }],
    implementations: [{ name: 'b', command: 'true' }],
  })
  await expect(page.getByRole('alert')).toContainText('SR-1 is no longer in the list.')
})

test('text that has not been checked is not said to have no problems', async ({ ide, page }) => {
  await ide.visit(await ide.template(), 'model')
  const status = page.locator('.model-status')
  await expect(status).toContainText('No problems')
  const release = await ide.hold('Save')
  await typeAtTop(page, 'nonsense ')
  await expect(status).toContainText('Not checked')
  await ide.refuse('Analyse', 'the disk is gone')
  release()
  await expect(page.getByRole('alert')).toContainText('The disk is gone.')
  await expect(status).toContainText('Not checked')
})

test('a renamed file stays the project’s model', async ({ ide, page }) => {
  const project = await ide.template()
  await ide.visit(project, 'model')
  await page.getByRole('button', { name: 'File actions' }).click()
  await page.getByRole('menuitem', { name: 'Rename this file' }).click()
  await page.getByRole('dialog').getByRole('textbox').fill('models/press.nm')
  await page.keyboard.press('Enter')
  await expect(editorOf(page, 'models/press.nm')).toContainText('A press')
  expect(await saved(ide, project, 'surety.toml')).toContain('world = "models/press.nm"')
})

test('the console evaluates on the world model and on the closed loop', async ({ ide, page }) => {
  const project = await ide.template()
  const newest = page.getByRole('list', { name: 'Answers' }).getByRole('listitem').first()
  const ask = async (property: string): Promise<void> => {
    await page.getByRole('textbox', { name: 'Property' }).fill(property)
    await page.keyboard.press('Enter')
  }
  await ide.visit(project, 'model?tab=console')
  await ask('P=? [ F nonsense ]')
  await expect(newest.getByRole('alert')).toContainText('nonsense')
  // The hand comes with 0.1 in each step.
  await ask('Pmax=? [ F<=2 hand ]')
  await expect(newest).toContainText(/world model, reaction=0.*0\.19/)
  await ide.run(project, 'reference')
  await expect(page.getByRole('radio', { name: 'With policy p1' })).toBeChecked()
  await ask('P<=0 [ F "injury" ]')
  await expect(newest).toContainText(/closed loop of policy p1.*true/)
  await ide.inspect('model-console')

  const answers = page.getByRole('list', { name: 'Answers' })
  await expect(answers.getByText('Out of date')).toHaveCount(0)
  await ide.edit(project, 'world.prism', (text) => `// changed\n${text}`)
  await expect(answers.getByText('Out of date')).toHaveCount(2)
  await ide.run(project, 'reference')
  await expect(page.getByText('the model as it was last run')).toHaveCount(0)
  await ask('P<=1 [ F "injury" ]')
  await expect(answers.locator('.tone-pass')).toHaveCount(1)
  await expect(answers.getByText('Out of date')).toHaveCount(2)
})

test('a conflict is shown side by side, and one click mends it', async ({ ide, page }) => {
  const project = await ide.copyOf('example:workcell')
  await ide.edit(project, 'surety.toml', (text) => `${text.replace('"curtain", ', '')}\n`)
  await ide.run(project)
  await ide.visit(project)
  await ide.expectStages({ policies: 'failed' })
  await ide.inspect('overview-conflict')
  await page.getByRole('link', { name: 'See the conflict' }).click()
  await expect(page.getByRole('row', { name: /curtain/ }).getByRole('cell')).toHaveText([/differs, unseen/, /true|false/, /true|false/])
  await ide.inspect('model-conflict')
  await page.getByRole('button', { name: 'Monitor curtain', exact: true }).click()
  await ide.expectStages({ policies: 'passed' })
  await ide.server.call('CancelRun', { project })
})

test('an edit from a second tab is noticed, not overwritten', async ({ ide, page, context }) => {
  const project = await ide.template()
  const second = new IDE(await context.newPage(), ide.server)
  await second.visit(project, 'model')
  await ide.visit(project, 'model')
  await typeAtTop(second.page, '// seen\n')
  await expect(editorOf(page)).toContainText('// seen')

  // This tab's save is held up until the other has saved the same file.
  const release = await ide.hold('Save')
  await typeAtTop(page, '// mine\n')
  await ide.edit(project, 'world.prism', (text) => `// theirs\n${text}`)
  release()
  await page.getByRole('button', { name: 'Compare and choose' }).click()
  expect(await saved(ide, project)).toMatch(/^\/\/ theirs/)
  await expect(page.getByRole('dialog')).toContainText('// theirs')
  await ide.inspect('two-versions')
  await page.getByRole('button', { name: 'Keep mine' }).click()
  await expect(editorOf(second.page)).toContainText('// mine')
})

test('what is typed while the server is dead is saved when it is back', async ({ ide, page }) => {
  const project = await ide.template()
  await ide.visit(project, 'model')
  await expect(page.getByText('No problems')).toBeVisible()
  await ide.server.stop('SIGKILL')
  await typeAtTop(page, '// not lost\n')
  await expect(page.getByText('world.prism is not saved')).toBeVisible()
  await page.goto('about:blank')
  await ide.server.start()
  await ide.visit(project, 'model')
  await expect(editorOf(page)).toContainText('// not lost')
  await expect.poll(() => saved(ide, project)).toMatch(/^\/\/ not lost/)
})
