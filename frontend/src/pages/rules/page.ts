import { Scale } from 'lucide-react'
import { lazy } from 'react'
import type { PageDefinition } from '@/shell'

export default {
  id: 'rules', title: 'Rules', icon: Scale, order: 200, stages: ['rules'],
  when: ({ kind }) => kind !== 'machine', view: lazy(() => import('./Rules')),
} satisfies PageDefinition
