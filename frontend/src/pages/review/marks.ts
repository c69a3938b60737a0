// The review, as marks on the graph of risk states.
import type { ide, review } from '@/api'
import type { Mark, Marks } from '@/graph'
import { threadOf } from '@/review/useReview'
import { edgeLook } from '@/review/words'
import { plural } from '@/ui'

function marksOf<T extends review.Subject>(subjects: T[], mark: (subject: T) => Mark | false): Record<string, Mark> {
  return Object.fromEntries(subjects.map((subject) => [subject.id, mark(subject)]).filter(([, made]) => made))
}

export function commentMarks(whole: ide.Review): Marks {
  const mark = (subject: review.Subject): Mark | false => {
    const { notes, openFindings } = threadOf(whole, subject)
    if (openFindings > 0) return { tone: 'fail', text: `!${openFindings}`, title: plural(openFindings, 'open finding') }
    return notes.length > 0 && { tone: 'accent', text: String(notes.length), title: plural(notes.length, 'comment or resolved finding', 'comments or resolved findings') }
  }
  return { states: marksOf(whole.states, mark), edges: marksOf(whole.edges, mark) }
}

export function reviewedMarks(whole: ide.Review): Marks {
  const mark = (edge: review.EdgeStatus): Mark | false => {
    const { tone, label } = edgeLook(whole, edge)
    return tone !== 'neutral' && { tone, text: tone === 'pass' ? '✓' : '≠', title: label, quiet: tone === 'pass' }
  }
  return { states: {}, edges: marksOf(whole.edges, mark) }
}

export const addedMark: Mark = { tone: 'accent', text: '+', title: 'New since the review' }
export const changedMark: Mark = { tone: 'warn', text: '≠', title: 'Changed since the review' }

export function changeMarks({ changes }: ide.Review): Required<Marks> {
  const mark = (list: review.Change[] = []): Record<string, Mark> =>
    Object.fromEntries(list.flatMap(({ type, after }) => (after ? [[after.id, type === 'added' ? addedMark : changedMark]] : [])))
  return { states: mark(changes?.states), edges: mark(changes?.edges) }
}
