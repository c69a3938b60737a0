import { execFileSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Locator, Page } from '@playwright/test'
import { expect, test, type IDE } from './fixtures'
import { author, awkward, showTab, write } from './reviewing'
import { binary } from './server'

async function choose(page: Page, field: string, path: string): Promise<void> {
  const chooser = page.waitForEvent('filechooser')
  await page.getByRole('group', { name: field }).getByRole('button', { name: 'Choose…' }).click()
  await (await chooser).setFiles(path)
  await expect(page.getByRole('group', { name: field })).not.toContainText('None')
}

/** Presses a button, and gives the path of what it saved. */
async function saved(ide: IDE, button: Locator): Promise<string> {
  const started = ide.page.waitForEvent('download', { timeout: 500_000 })
  await button.click()
  const download = await started
  const path = join(ide.server.folder, download.suggestedFilename())
  await download.saveAs(path)
  return path
}

async function openPack(ide: IDE, pack: string, signers?: string): Promise<void> {
  await ide.visit(null)
  await ide.page.getByRole('button', { name: /^Open a pack/ }).click()
  await choose(ide.page, 'Pack', pack)
  if (signers) await choose(ide.page, 'Allowed signers', signers)
  await ide.page.getByRole('button', { name: 'Verify and open' }).click()
}

test('the example is exported with a signature, then verified, looked through and reviewed as a pack', async ({ ide, page }) => {
  const key = join(ide.server.folder, 'key')
  execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', 'secret', '-f', key])
  const signers = join(ide.server.folder, 'allowed_signers')
  writeFileSync(signers, `maker ${readFileSync(`${key}.pub`, 'utf8')}`)

  await ide.visit(await ide.shared(), 'review?edge=e2')
  await write(page, 'Raise a finding', awkward, { first: true })
  await ide.goTo('Evidence')
  await expect(page.getByRole('link', { name: '1 open finding' })).toBeVisible()
  await expect(page.frameLocator('iframe').getByText(awkward).first()).toBeVisible()
  await page.frameLocator('iframe').getByRole('link', { name: 'not claimed' }).first().click()
  await expect(page.frameLocator('iframe').locator(':target')).toBeInViewport()
  await ide.inspect('evidence')
  await page.getByRole('button', { name: 'Export…' }).click()
  await choose(page, 'Signing key', key)
  await page.getByRole('button', { name: 'Sign and export' }).click()
  await page.getByLabel('This key needs its passphrase').fill('secret')
  await ide.inspect('evidence-export')
  const pack = await saved(ide, page.getByRole('button', { name: 'Sign and export' }))
  execFileSync(binary, ['verify', pack])

  await openPack(ide, pack, signers)
  await expect(page.getByRole('heading', { name: 'Verified', exact: true })).toBeVisible({ timeout: 500_000 })
  await expect(page.getByRole('row', { name: /signature/i })).toContainText('maker')
  await expect(page.getByRole('heading', { name: 'What was not redone' })).toBeVisible()
  await ide.inspect('pack')
  // A report that is too long to be sent whole must say so.
  await page.route('**/api/RunText', async (route) => route.fulfill({ body: (await (await route.fetch()).text()).replace('"cut":false', '"cut":true') }), { times: 1 })
  await showTab(page, 'Report')
  await expect(page.frameLocator('iframe').getByText(author).first()).toBeVisible()
  await expect(page.getByText('This is only the beginning.')).toBeVisible()
  await showTab(page, 'The sender')
  await expect(page.getByRole('list', { name: 'Open findings' })).toContainText(awkward)
  await ide.inspect('pack-senders-review')

  await ide.expectStages({ policies: 'passed', tests: 'passed', mutation: 'passed' })
  for (const title of ['Overview', 'Policies', 'Graph', 'Simulator', 'Tests', 'Code', 'Audits', 'Model']) {
    await ide.goTo(title)
    await expect(page).toHaveTitle(new RegExp(`^${title}`))
    await expect(page.locator('.loading:visible')).toHaveCount(0)
    await expect(page.getByRole('alert')).toHaveCount(0)
    await expect(page.getByRole('button', { name: /^Run/, disabled: false })).toHaveCount(0)
  }
  await page.locator('.cm-content').click()
  await page.keyboard.type('intruder')
  await expect(page.locator('.cm-content')).not.toContainText('intruder')

  await ide.goTo('Review')
  await expect(page.getByRole('tab', { name: /^Findings/ })).toContainText('0 open')
  await write(page, 'Raise a finding', 'The receiver’s <i>own</i> finding')
  await ide.inspect('pack-review')
  const digest = createHash('sha256').update(readFileSync(pack)).digest('hex')
  for (const [format, finding] of [['JSON', '\\u003ci\\u003eown'], ['HTML', '&lt;i&gt;own']] as const) {
    await page.getByRole('button', { name: 'Export the review' }).click()
    const review = readFileSync(await saved(ide, page.getByRole('menuitem', { name: format })), 'utf8')
    expect(review).toContain(digest)
    expect(review).toContain(finding)
  }

  // One log gets another name, so the pack lacks a file and has a stray one.
  const altered = join(ide.server.folder, 'altered.zip')
  writeFileSync(altered, readFileSync(pack, 'latin1').replaceAll('logs/cpp.log', 'logs/cpq.log'), 'latin1')
  await openPack(ide, altered)
  await expect(page.getByRole('heading', { name: 'Verification failed' })).toBeVisible({ timeout: 500_000 })
  await expect(page.getByRole('table', { name: 'Checks' })).toContainText('logs/cpp.log')
  await ide.inspect('pack-altered')
  for (const title of ['Tests', 'Audits', 'Policies', 'Overview']) {
    await ide.goTo(title)
    await expect(page).toHaveTitle(new RegExp(`^${title}`))
    await expect(page.getByRole('alert')).toContainText('This pack did not verify.')
    await expect(page.locator('.loading:visible')).toHaveCount(0)
    await expect(page.locator('.workbench .tone-pass')).toHaveCount(0)
  }
  await ide.inspect('pack-altered-overview')
  await ide.visit(null)
  await ide.inspect('start-with-packs')
})

test('a run that is out of date can be exported, and its pack says so; a file that is no pack is refused', async ({ ide, page }) => {
  const project = await ide.template()
  await ide.visit(project, 'evidence')
  await expect(page.getByRole('heading', { name: 'No evidence yet' })).toBeVisible()
  await ide.run(project, 'suite')
  await ide.edit(project, 'surety.toml', (text) => text.replace('P<0.1', 'P<0.2'))
  await expect(page.getByRole('region', { name: 'Details' })).toContainText('The project has changed since this run.')
  await expect(page.frameLocator('iframe').getByText(/out of date/i).first()).toBeVisible()
  await ide.inspect('evidence-outdated')
  await page.getByRole('button', { name: 'Export…' }).click()
  await openPack(ide, await saved(ide, page.getByRole('button', { name: 'Export unsigned' })))
  await expect(page.getByRole('heading', { name: 'Verified, but no pass' })).toBeVisible()
  await ide.expectStages({ model: 'passed', policies: 'outdated', tests: 'not_run' })

  // Once a signature is demanded, the unsigned pack fails.
  const [key, signers] = [join(ide.server.folder, 'trusted'), join(ide.server.folder, 'trusted_signers')]
  execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', key])
  writeFileSync(signers, `supplier ${readFileSync(`${key}.pub`, 'utf8')}`)
  await page.getByRole('button', { name: /^Verify again/ }).click()
  await choose(page, 'Allowed signers', signers)
  await page.getByRole('button', { name: 'Verify', exact: true }).click()
  await expect(page.getByRole('heading', { name: 'Verification failed' })).toBeVisible()

  const text = join(ide.server.folder, 'notes.zip')
  writeFileSync(text, 'No archive at all.')
  await openPack(ide, text)
  await expect(page.getByRole('dialog').getByRole('alert')).toContainText('refused as an evidence pack')
  await ide.inspect('pack-refused')
})
