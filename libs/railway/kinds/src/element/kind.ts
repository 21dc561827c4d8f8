import { schemaOf, words } from '@kulkutie/basics';
import type { InputKindDefinition } from '../definition';
import { CONNECTOR_SENDER, currentValueOnly } from '../duplicate-rules';
import { checkElement } from './check-element';
import { stationsOfElement } from './element';
import { Element } from './element.dto';

const byId = currentValueOnly<Element>(({ id }) => id);

export const elements: InputKindDefinition<Element> = {
  title: 'Element',
  schema: schemaOf(
    Element,
    'One entry of the element register, as it should be sent and as a destination gets it.',
  ),
  example: 'examples/elements.csv',
  formats: ['json', 'csv'],
  registers: [],
  check: checkElement,
  about: () => ({}),
  stream: () => 'elements',
  duplicates: {
    ...byId,
    // What the operator has sent wins over what the connector fetches.
    admit(element, earlier, sender) {
      const current = earlier(element.id);
      return current && sender === CONNECTOR_SENDER && current.sender !== CONNECTOR_SENDER
        ? { status: 'duplicate', id: current.id }
        : byId.admit(element, earlier);
    },
  },
  facts: {
    station: (element) => (stationsOfElement(element).length === 1 ? element.station : undefined),
    stations: stationsOfElement,
  },
  filing: () => ({ keys: [] }),
  summary: ({ kind, station, name, id }) => words('Element:', kind, station, name ?? id),
  tailLine: ({ kind, station, name, id }) => words(kind, station, name, id),
};
