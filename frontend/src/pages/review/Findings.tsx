import { Flag } from 'lucide-react'
import type { ReactNode } from 'react'
import type { ide } from '@/api'
import { NotesCard } from '@/review/Note'
import { Empty, Flow } from '@/ui'

export function Findings({ whole: { findings, comments } }: { whole: ide.Review }): ReactNode {
  if (findings.length + comments.length === 0) {
    return (
      <Empty icon={Flag} title="No findings or comments">
        Select a risk state, an edge, a constraint, an assumption, a test or a mutant, and write under Review. All that is written is gathered here.
      </Empty>
    )
  }
  return (
    <Flow label="Findings and comments">
      <NotesCard title="Open findings" notes={findings.filter(({ open }) => open)} />
      <NotesCard title="Resolved findings" notes={findings.filter(({ open }) => !open)} />
      <NotesCard title="Comments" notes={comments} />
    </Flow>
  )
}
