import { expect, test } from 'vitest'
import type { ide } from '@/api'
import { differenceOf, isDifferent } from './difference'
import { reached } from './parts'
import { byFactor } from './projection'

/** States are named by the phases of the factors A and B, as "10". An edge is "from to action guard", and a star marks what is beyond the model. */
function graphOf(states: string[], edges: string[]): ide.Graph {
  return {
    initial: '00', factors: [{ name: 'A' }, { name: 'B' }], otherwise: [],
    states: states.map(([a = '', b = '', star]) => ({ id: a + b, beyond: star === '*', phases: [{ factor: 'A', name: a, value: Number(a) }, { factor: 'B', name: b, value: Number(b) }] })),
    edges: edges.map((text, index) => {
      const [from, to, action = '', guard, star] = text.split(' ')
      return { id: `e${index + 1}`, from, to, action, label: action, guard, command: [], updates: [], factors: [action.at(-1)], beyond: star === '*' }
    }),
  } as unknown as ide.Graph
}

const cell = graphOf(['00', '10', '01', '11*'], ['00 10 seeA a', '00 01 seeB b', '01 11 seeA a *', '10 10 warnA a', '10 00 freeA !a'])
const ids = (items: { id: string }[]): string => items.map(({ id }) => id).join(' ')

test('what lies beyond the model is left out until it is asked for, and then comes with its ends', () => {
  expect([ids(reached(cell).states), ids(reached(cell).edges)]).toEqual(['00 10 01', 'e1 e2 e4 e5'])
  expect(reached(cell, [[], ['e3']])).toBe(cell)
})

test('the view by factor merges what differs only in other factors, and keeps self-loops', () => {
  const { graph, imageOf } = byFactor(cell, 'A')
  expect(graph.edges.map(({ from, to, label, beyond }) => [from, to, label, beyond])).toEqual([['00', '10', 'seeA', false], ['10', '10', 'warnA', false], ['10', '00', 'freeA', false]])
  expect([imageOf({ kind: 'edge', id: 'e3' })?.id, imageOf({ kind: 'state', id: '11' })?.id]).toEqual(['e1', '10'])
})

test('every edge of both graphs is in one pair, which names what differs', () => {
  const other = graphOf(['00', '10', '01'], ['00 01 seeB b&c', '00 10 seeA a', '10 10 hornA a', '01 00 freeB !b'])
  const { pairs } = differenceOf(cell, other, ['p1', 'p2'])
  expect(pairs.filter(isDifferent).map(({ versions, differs }) => [...versions.map((edge) => edge?.id), ...differs])).toEqual([
    ['e2', 'e1', 'guard'], ['e4', 'e3', 'action'], [undefined, 'e4'], ['e3', undefined], ['e5', undefined],
  ])
  expect(pairs).toHaveLength(6)
  expect(differenceOf(cell, cell, ['p1', 'p1']).pairs.filter(isDifferent)).toEqual([])
})
