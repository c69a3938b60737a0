// The design system. Colours are in tokens.css, layout helpers in base.css.
export * from './controls'
export * from './feedback'
export * from './format'
export * from './layout'
export * from './lists'
export * from './overlays'
export * from './Shortened'
export * from './useSize'
