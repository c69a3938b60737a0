import type { ReactNode } from 'react'
import { classes } from '@/ui'
import './graph.css'

/** A text in pieces: a guard's conditions, or the assignments of phases and commands. */
export const termsOf = (text: string): string[] => text.split(/ (?=[&|] |\w+'?=)(?<![&|?:,] )/)
const bare = (term: string): string => term.replace(/^[&|] |[()]/g, '')

/** A guard or a command, in which the terms that the other text lacks stand out. An earlier text strikes them out. */
export function Terms({ text, other, earlier }: { text: string; other: string; earlier?: boolean }): ReactNode {
  const others = new Set(termsOf(other).map(bare))
  return (
    <code className={classes('graph-terms', earlier && 'earlier')}>
      {termsOf(text).map((term, index) => {
        const Term = others.has(bare(term)) ? 'span' : earlier ? 'del' : 'ins'
        return <span key={index}><Term>{term}</Term>{' '}</span>
      })}
    </code>
  )
}
