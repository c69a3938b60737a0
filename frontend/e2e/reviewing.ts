// What the tests of reviews and of packs share.
import type { Locator, Page } from '@playwright/test'
import { expect } from './fixtures'

/** Markup, quotes and other scripts, which must all stay text. */
export const author = '<b>Ελένη</b> "Ø\'Prüf"'
export const awkward = '=1+1 <img src=x onerror="alert(1)"> & “проверка” 審査 مراجعة'

export async function sayWho(page: Page): Promise<void> {
  const dialog = page.getByRole('dialog', { name: 'Who is reviewing?' })
  await dialog.getByLabel('Name').fill(author)
  await dialog.getByLabel('Role').fill('Safety assessor')
  await dialog.getByRole('button', { name: 'Continue' }).click()
}

export function notes(page: Page): Locator {
  return page.getByRole('list', { name: 'Comments and findings' })
}

/** Writes on the subject in view. The first time, Surety asks who is writing. */
export async function write(page: Page, button: 'Comment' | 'Raise a finding', text: string, { first = false } = {}): Promise<void> {
  await page.getByRole('textbox', { name: /^Comment or finding on/ }).fill(text)
  await page.getByRole('button', { name: button, exact: true }).click()
  if (first) await sayWho(page)
  await expect(notes(page)).toContainText(text)
}

export async function showTab(page: Page, name: string): Promise<void> {
  await page.getByRole('tab', { name: new RegExp(`^${name}`) }).click()
}
