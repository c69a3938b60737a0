// Reading a front.
import type { policy, project } from '@/api'

export interface FrontView extends policy.Front {
  run: number
  constraints: project.Constraint[]
  /** The policy that the next run takes, unless the user's choice is no longer on the front. */
  selected: policy.Policy | undefined
}

export function withEquivalents(policies: policy.Policy[]): policy.Policy[] {
  return policies.flatMap((one) => [one, ...(one.equivalent ?? [])])
}

export function findPolicy({ policies }: policy.Front, name: string | null | undefined): policy.Policy | undefined {
  return withEquivalents(policies).find(({ id, digest }) => id === name?.toLowerCase() || digest === name)
}

/** The policy that stands for another on the front: p2 for p2.3. */
export function leaderOf({ policies }: policy.Front, member: policy.Policy | undefined): policy.Policy | undefined {
  return policies.find((leader) => withEquivalents([leader]).some(({ id }) => id === member?.id))
}

export type Design = Pick<policy.Policy, 'parameters' | 'labels'>

/** A design parameter's value by the name of its option. */
export function optionOf({ parameters, labels }: Design, name: string): string {
  return labels?.[name] ?? String(parameters[name])
}

export function describeDesign(design: Design): string {
  return Object.keys(design.parameters).map((name) => `${name}=${optionOf(design, name)}`).join(', ') || 'The only design'
}

/** Something to plot policies by. */
export interface Quantity {
  name: string
  title: string
  /** 1 if more is better, -1 if less is, 0 if neither. */
  better: number
  of: (measured: Partial<policy.Policy>) => number
}

export function objectiveQuantity({ name, maximise }: project.Objective): Quantity {
  return { name, title: name, better: maximise ? 1 : -1, of: ({ objectives }) => Number(objectives?.[name]) }
}

export function quantitiesOf(front: FrontView): Quantity[] {
  const measured = front.constraints.filter(({ id }) => front.policies.some(({ constraints }) => constraints[id]?.value !== undefined))
  return [
    ...front.objectives.map(objectiveQuantity),
    ...measured.map(({ id }): Quantity => ({ name: `margin:${id}`, title: `${id} margin`, better: 1, of: ({ constraints }) => Number(constraints?.[id]?.margin) })),
    { name: 'place:', title: 'Policy number', better: 0, of: ({ id }) => Number.parseInt(id?.slice(1) ?? '') },
  ]
}
