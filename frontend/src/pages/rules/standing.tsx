import type { ReactNode } from 'react'
import type { pipeline, rules } from '@/api'
import { StateBadge } from '@/ui'

export function rulesOf(result: pipeline.Result): rules.Outcome[] {
  return Object.values(result.rules ?? {}).sort((a, b) => a.id.localeCompare(b.id, 'en', { numeric: true }))
}

/** A rule that holds for want of an occasion does not get the colour of a pass. */
export function RuleStanding({ rule: { holds, vacuous, trivial }, outdated }: { rule: rules.Outcome; outdated: boolean }): ReactNode {
  if (!holds) return <StateBadge state="fail">Broken</StateBadge>
  if (outdated) return <StateBadge state="outdated" />
  return vacuous || trivial ? <StateBadge state="inconclusive">Holds vacuously</StateBadge> : <StateBadge state="pass">Holds</StateBadge>
}
