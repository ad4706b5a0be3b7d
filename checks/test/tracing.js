import { InMemorySpanExporter, NodeTracerProvider, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-node'

const exporter = new InMemorySpanExporter()
new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).register()

/** The routes and the errors in the spans that have ended since the last call. */
export function takeTrace() {
  const spans = exporter.getFinishedSpans()
  exporter.reset()
  const distinct = (values) => [...new Set(values.filter(Boolean))]
  return {
    routes: distinct(spans.map(({ attributes }) => attributes['http.route'])),
    errors: distinct(spans.flatMap(({ events }) => events.map(({ attributes }) => attributes['exception.message']))),
  }
}
