import { useMemo } from 'react'
import { useCall, type ide } from '@/api'
import type { GraphExtension, Mark, Overlay } from '@/graph'
import type { StageRun } from '@/shell'
import { formatCount, plural } from '@/ui'

export const extensions = Object.values(import.meta.glob<GraphExtension>('../*/graphExtension.tsx', { eager: true, import: 'default' }))

const brief = new Intl.NumberFormat('en', { notation: 'compact' })

function marksOf(coverage: ide.GraphCoverage, mark: (tally: ide.GraphTally) => Mark | undefined): Overlay['marks'] {
  const marked = (tallies: ide.GraphCoverage['edges']): Record<string, Mark | undefined> => Object.fromEntries(Object.entries(tallies).map(([id, tally]) => [id, mark(tally)]))
  return { states: marked(coverage.states), edges: marked(coverage.edges) }
}

// Being in a test is not passing it, so coverage does not take the colour of a pass.
function coverageOverlay(coverage: ide.GraphCoverage): Omit<Overlay, 'id' | 'title'> {
  if (coverage.tests === 0) return { marks: {}, summary: 'This run has no suite, so nothing is covered.' }
  const uncovered: Mark = { tone: 'warn', text: '0', title: 'In no test', dashed: true }
  const share = (tallies: ide.GraphCoverage['edges'], noun: string): string =>
    `${formatCount(Object.values(tallies).filter(({ tests }) => tests > 0).length)} of ${plural(Object.keys(tallies).length, noun)}`
  return {
    marks: marksOf(coverage, ({ tests }) => (tests > 0 ? { tone: 'accent', text: brief.format(tests), title: `In ${plural(tests, 'test')}`, quiet: true } : uncovered)),
    legend: [{ tone: 'accent', text: 'n', title: 'Tests through it' }, uncovered],
    summary: `The suite covers ${share(coverage.states, 'state')} and ${share(coverage.edges, 'edge')}.`,
  }
}

function failuresOverlay(coverage: ide.GraphCoverage, { result }: StageRun): Omit<Overlay, 'id' | 'title'> {
  const tests = result.stages.find(({ id }) => id === 'tests')
  if (coverage.failed === 0) return { marks: {}, summary: `Nothing to mark. ${tests?.summary || 'No test has run.'}` }
  return {
    marks: marksOf(coverage, ({ failed }) => (failed > 0 ? { tone: 'fail', text: `✕ ${brief.format(failed)}`, title: `${plural(failed, 'test fails', 'tests fail')} here` } : undefined)),
    legend: [{ tone: 'fail', text: '✕', title: 'Tests that first fail there' }],
    summary: `${formatCount(coverage.failed)} of ${plural(coverage.tests, 'test')} failed.`,
  }
}

export function useOverlays(run: StageRun, graph: ide.Graph): Overlay[] {
  const { data, error } = useCall('GraphCoverage', { run: run.id }, { fixed: true })
  const own = useMemo(() => {
    const pending = { marks: {}, summary: error ? `The suite cannot be read: ${error.message}` : 'Reading the suite…' }
    return [
      { id: 'coverage', title: 'Coverage', ...(data ? coverageOverlay(data) : pending) },
      { id: 'failures', title: 'Failures', ...(data ? failuresOverlay(data, run) : pending) },
    ]
  }, [data, error, run])
  // The list of extensions is fixed when the program is built, and so is the order of their hooks.
  return [...own, ...extensions.flatMap((extension) => extension.useOverlays?.(run, graph) ?? [])]
}
