import type { ReactNode } from 'react'
import { useCall } from '@/api'
import { Facts, Section } from '@/ui'

/** A section on those of the variables that the run's model explains. */
export function Meanings({ run, title, names }: { run: number; title: string; names: string[] }): ReactNode {
  const meanings = useCall('Meanings', { run }, { fixed: true }).data ?? {}
  const explained = [...new Set(names)].filter((name) => Object.hasOwn(meanings, name))
  return explained.length > 0 && <Section title={title}><Facts facts={explained.map((name) => [name, meanings[name]])} /></Section>
}
