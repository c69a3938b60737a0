import type { LucideIcon } from 'lucide-react'
import type { ComponentType } from 'react'
import type { ide, pipeline } from '@/api'
import type { Command } from './commands'

/** What src/pages/NAME/page.ts exports as its default; that is all it takes to add a page. */
export interface PageDefinition {
  id: string
  title: string
  icon: LucideIcon
  /** Its place in the side bar. Each hundred is a group: 100 design, 200 verify, 300 assure. */
  order: number
  /** Give it as lazy(() => import('./Thing')), so that it loads on demand. */
  view: ComponentType
  /** The stages of the pipeline bar that lead here. */
  stages?: pipeline.StageID[]
  /** Leaves it out of the side bar of some projects. */
  when?: (status: ide.Status) => boolean
  /** It belongs to no project, and has the address #/ID. */
  standalone?: boolean
  /** Always in the palette; those marked onStart are also buttons of the start page. */
  commands?: (Command & { onStart?: boolean })[]
}

export const pages: PageDefinition[] = Object.values(
  import.meta.glob<PageDefinition>('../pages/*/page.{ts,tsx}', { eager: true, import: 'default' }),
).sort((a, b) => a.order - b.order)

export function pagesOf(status: ide.Status): PageDefinition[] {
  return pages.filter((page) => !page.standalone && (page.when?.(status) ?? true))
}
