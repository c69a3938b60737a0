import { cell, recall, remember, useCell } from '@/cell'

export type Theme = 'light' | 'dark'

const systemIsDark = matchMedia('(prefers-color-scheme: dark)')
const systemTheme = (): Theme => (systemIsDark.matches ? 'dark' : 'light')
const theme = cell<Theme>('light')
let chosen = recall('theme') as Theme | null

/** Shows the theme that the user chose, or else the system's. */
export function applyTheme(): void {
  document.documentElement.dataset.theme = chosen ?? systemTheme()
  theme.set(chosen ?? systemTheme())
}

systemIsDark.addEventListener('change', applyTheme)

/** Switching back to the system's theme follows the system again. */
export function switchTheme(): void {
  const next = theme.get() === 'dark' ? 'light' : 'dark'
  chosen = next === systemTheme() ? null : next
  remember('theme', chosen)
  applyTheme()
}

export function useTheme(): Theme {
  return useCell(theme)
}
