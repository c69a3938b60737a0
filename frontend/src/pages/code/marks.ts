import type { browse, codegen, mutation } from '@/api'
import type { LineMark } from '@/editor'
import type { Standing, Tone } from '@/ui'

/** A line takes the tone of the first that it has. */
export const outcomes: Record<mutation.Outcome, { title: string; tone: Tone; state: Standing }> = {
  survived: { title: 'Survived', tone: 'fail', state: 'failed' },
  killed: { title: 'Killed', tone: 'pass', state: 'passed' },
  equivalent: { title: 'Equivalent', tone: 'neutral', state: 'skipped' },
}

const operatorTitles: Record<string, string> = {
  relational: 'Wrong comparison', logical: 'Wrong connective', negation: 'Negation', constant: 'Wrong constant', deletion: 'Deleted statement',
  target: 'Wrong target state', command: 'Wrong command', wrong_output: 'Wrong output', wrong_target: 'Wrong target state', dropped_edge: 'Dropped edge',
}

export function operatorTitle(operator: string): string {
  return operatorTitles[operator] ?? operator
}

/** The words that a mutant changes, between those that it leaves. */
export function changeOf({ operator, original = '', replacement = '' }: Pick<browse.Fault, 'operator' | 'original' | 'replacement'>): [before: string, change: string, after: string] {
  if (operator === 'deletion') return ['', `delete ${original}`, '']
  // Spelt out, the change to a long condition would lie beyond the end of its row.
  if (original.includes(' ') && replacement === `!(${original})`) return ['', `negate ${original}`, '']
  const [old, made] = [original.split(' '), replacement.split(' ')]
  const before: string[] = []
  const after: string[] = []
  const canTrim = (): boolean => old.length > 1 && made.length > 1
  for (; canTrim() && old[0] === made[0]; made.shift()) before.push(...old.splice(0, 1))
  for (; canTrim() && old.at(-1) === made.at(-1); made.pop()) after.unshift(...old.splice(-1))
  return [before.at(-1) ?? '', `${old.join(' ')} → ${made.join(' ')}`, after[0] ?? '']
}

interface Selected {
  line: number | null
  span: codegen.Span | undefined
}

/** One mark a line: it counts the line's faults, and shows what is selected. */
export function marksOf(faults: browse.Fault[], { line, span }: Selected): LineMark[] {
  const byLine = new Map<number, Partial<Record<mutation.Outcome, number>>>()
  for (const { start, outcome } of faults) {
    const counts = byLine.get(start.line) ?? {}
    byLine.set(start.line, { ...counts, [outcome]: (counts[outcome] ?? 0) + 1 })
  }
  const marks = new Map<number, LineMark>()
  for (const [at, counts] of byLine) {
    const present = (Object.keys(outcomes) as mutation.Outcome[]).filter((outcome) => counts[outcome])
    marks.set(at, { line: at, tone: outcomes[present[0] ?? 'survived'].tone, note: present.map((outcome) => `${counts[outcome]} ${outcome}`).join(', ') })
  }
  const [first, last] = line ? [line, line] : span ? [span.first, span.last] : [1, 0]
  for (let at = first; at <= last; at++) {
    const mark = marks.get(at)
    marks.set(at, { line: at, tone: mark?.tone === 'fail' ? 'fail' : 'accent', note: mark?.note })
  }
  return [...marks.values()]
}
