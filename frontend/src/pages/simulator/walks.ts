// What the user has done in the simulator. It is kept for each run, so that it outlasts
// a look at another page or tab, and a reload.
import type { artefact, ide } from '@/api'
import { cell, useCell } from '@/cell'

/** What the user has typed or chosen for each sensor. A plain machine has one, without a name. */
export type Settings = Record<string, string>

export interface LoopMove {
  move: ide.LoopMove
  outcome: ide.LoopOutcome
}

export interface Walks {
  hand: { holds: ide.Hold[]; settings?: Settings }
  /** The start is one of the initial states. */
  loop: { start: number; moves: LoopMove[] }
  recording?: { id: string; name: string }
}

const none: Walks = { hand: { holds: [] }, loop: { start: 0, moves: [] } }
const storageKey = 'surety.walks'
const runsKept = 8

function stored(): [string, Walks][] {
  try {
    return JSON.parse(sessionStorage.getItem(storageKey) ?? '[]') as [string, Walks][]
  } catch {
    return []
  }
}

const all = cell(stored())

/** Run numbers repeat between workspaces, so the key also holds the run's time. */
export const keyOf = ({ id, started }: ide.Run): string => `${id} ${started}`

export const walksOf = (key: string): Walks => all.get().find(([other]) => other === key)?.[1] ?? none

export function changeWalks(key: string, change: Partial<Walks>): void {
  all.set([...all.get().filter(([other]) => other !== key).slice(1 - runsKept), [key, { ...walksOf(key), ...change }]])
  try {
    sessionStorage.setItem(storageKey, JSON.stringify(all.get()))
  } catch {
    // The storage is full or switched off; the walk then lasts until the page is reloaded.
  }
}

export function useWalks(key: string): Walks {
  useCell(all)
  return walksOf(key)
}

export function settingsOf(input: artefact.Symbol): Settings {
  return typeof input === 'string' ? { '': input } : Object.fromEntries(Object.entries(input).map(([name, value]) => [name, String(value)]))
}

/** The model's initial values. A reference without them starts as near to 0 as each range allows. */
export function initialSettings({ plain, alphabet, inputs, start }: ide.Graph): Settings {
  return settingsOf(plain ? (alphabet[0] ?? '') : Object.fromEntries(inputs.map(({ name, min, max }) => [name, start[name] ?? Math.min(max, Math.max(min, 0))])))
}

/** The sensors after a step, where the supervisor also reads what it controls. */
export function readBack({ inputs }: ide.Graph, settings: Settings, { values }: ide.TraceStep): Settings {
  return { ...settings, ...Object.fromEntries(inputs.filter(({ name }) => Object.hasOwn(values, name)).map(({ name }) => [name, String(values[name])])) }
}

export const lengthOf = (holds: ide.Hold[]): number => holds.reduce((sum, { times }) => sum + times, 0)

/** The first steps of a walk. */
export function upTo(holds: ide.Hold[], steps: number): ide.Hold[] {
  let left = steps
  return holds.map((hold) => ({ ...hold, times: Math.min(hold.times, (left -= hold.times) + hold.times) })).filter(({ times }) => times > 0)
}

/** The inputs of a trace, or nothing if it is given only in part or sets variables as no sensor can. */
export function holdsOf({ steps }: ide.Trace, length: number): ide.Hold[] | undefined {
  const holds = upTo(steps.map(({ input, times }) => ({ input, times })), length)
  return steps[0]?.first === 1 && lengthOf(holds) === length && !steps.some(({ probe }) => probe) ? holds : undefined
}
