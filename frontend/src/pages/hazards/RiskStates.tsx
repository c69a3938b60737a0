import { useState, type ReactNode } from 'react'
import { useCall, type ide } from '@/api'
import { Banner, Card, Checkbox, Diagnostics, Loaded, plural, Segmented, Select } from '@/ui'

const about = 'What the factors and their dependencies allow, before there is any plant. It starts in the box with two outlines.'

const legend = [
  ['endangerment', 'a factor occurs'],
  ['mitigation', 'it is mitigated'],
  ['resumption', 'work resumes'],
  ['escalation', 'a mishap'],
] as const

type Zoom = 'fit' | 'actual'

export function RiskStates({ revision }: { revision: number }): ReactNode {
  const [activity, setActivity] = useState('')
  const [complete, setComplete] = useState(false)
  const [zoom, setZoom] = useState<Zoom>('fit')
  const query = useCall('RiskStates', { revision, activity, complete }, { fixed: true, keep: true })
  const shown = query.data
  const actions = shown && (
    <>
      {(complete || shown.limits.length > 0) && <Checkbox checked={complete} onChange={setComplete}>Ignore the limits</Checkbox>}
      {shown.activities.length > 1 && (
        <Select aria-label="Activity to analyse" value={shown.activity} options={shown.activities.map((name) => ({ value: name, label: name }))} onChange={setActivity} />
      )}
      <Segmented<Zoom> label="Size of the graph" value={zoom} onChange={setZoom} options={[{ value: 'fit', label: 'Fit' }, { value: 'actual', label: '100%' }]} />
    </>
  )
  return (
    <Card title="Risk states" about={about} actions={actions}>
      <Loaded query={query}>{(states) => (states.problems.length > 0 ? <Diagnostics list={states.problems} /> : <Analysis states={states} zoom={zoom} />)}</Loaded>
    </Card>
  )
}

function Analysis({ states, zoom }: { states: ide.RiskStates; zoom: Zoom }): ReactNode {
  const size = `${plural(states.states, 'risk state')} and ${plural(states.steps, 'step')}`
  const later = states.factors.filter(({ at_once }) => !at_once)
  return (
    <div className="stack">
      {states.limits.length > 0 && <Banner tone="warn">These settings leave steps out: {states.limits.join('; ')}.</Banner>}
      {states.dead_ends > 0 && (
        <Banner tone="warn">In {plural(states.dead_ends, 'state')} a factor is active and no step can follow. The nearest is: {states.nearest_dead_end}.</Banner>
      )}
      <div className="row hazards-legend">
        <span>
          <b className="mono">{states.activity}</b> has {size}.{states.drawn < states.states && ` Only the ${states.drawn} states nearest to the start are drawn.`}
        </span>
        {legend.map(([kind, meaning]) => <span key={kind} className={`muted hazards-key ${kind}`}>{meaning}</span>)}
      </div>
      <div className={`hazards-states ${zoom}`} role="group" aria-label="The graph of the risk states" tabIndex={0}>
        {/* Graphviz escapes the user's names. */}
        <div role="img" aria-label={`A graph of ${size}`} dangerouslySetInnerHTML={{ __html: states.svg }} />
      </div>
      {later.length > 0 && (
        <ul className="hazards-paths" aria-label="Factors that cannot occur at once">
          {later.map(({ name, occurs, how }) => <li key={name}><b className="mono">{name}</b> {occurs ? how : <b>{how}</b>}</li>)}
        </ul>
      )}
    </div>
  )
}
