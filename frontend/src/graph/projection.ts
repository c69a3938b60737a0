// The view by factor: one box for each phase of a factor, whatever the other factors do.
import type { ide } from '@/api'
import { plural } from '@/ui/format'
import type { CaptionedState } from './figure'
import { concerning, groupBy, indexOf } from './parts'
import type { Selection } from './types'

type Found = Record<'states' | 'edges', Set<string>>

export interface Projection {
  /** Each of its states and edges has the id of the first that it stands for. */
  graph: ide.Graph
  /** What stands for a state or an edge of the whole graph. */
  imageOf: (selection: Selection) => Selection
  imagesOf: (found: Found) => Found
}

export function byFactor(whole: ide.Graph, factor: string): Projection {
  const phasesOf = ({ phases }: ide.GraphState): ide.GraphPhase[] => phases.filter((phase) => phase.factor === factor)
  const stateImages = new Map<string, string>()
  const states = [...groupBy(whole.states, (state) => String(phasesOf(state)[0]?.value)).values()].map((members): CaptionedState => {
    const [first] = members
    for (const { id } of members) stateImages.set(id, first.id)
    return { id: first.id, phases: phasesOf(first), beyond: members.every(({ beyond }) => beyond), caption: first.id === whole.fault?.state ? undefined : plural(members.length, 'state') }
  })
  const image = (state: string): string => stateImages.get(state) ?? state

  const edgeImages = new Map<string, string>()
  const alike = groupBy(concerning(whole, factor).edges, ({ from, to, action, command, updates }) => JSON.stringify([image(from), image(to), action, command, updates]))
  const edges = [...alike.values()].map((members): ide.GraphEdge => {
    const [first] = members
    for (const { id } of members) edgeImages.set(id, first.id)
    const guard = [...new Set(members.map((edge) => edge.guard))].join('\nor ')
    return { ...first, from: image(first.from), to: image(first.to), guard, label: first.action || first.id, beyond: members.every(({ beyond }) => beyond) }
  })
  for (const namesakes of groupBy(edges, ({ from, to, label }) => JSON.stringify([from, to, label])).values()) {
    for (const edge of namesakes.length > 1 ? namesakes : []) edge.label = indexOf(whole).edges.get(edge.id)?.label ?? edge.label
  }
  return {
    graph: { ...whole, factors: whole.factors.filter(({ name }) => name === factor), initial: image(whole.initial), states, edges },
    imageOf: (selection) => selection && { kind: selection.kind, id: (selection.kind === 'state' ? stateImages : edgeImages).get(selection.id) ?? '' },
    imagesOf: (found) => ({ states: new Set([...found.states].map(image)), edges: new Set([...found.edges].map((id) => edgeImages.get(id) ?? '')) }),
  }
}
