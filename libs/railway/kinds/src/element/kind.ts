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
    // What the operator has sent wins over what the connector fetches, so it is logged even where the two agree.
    admit(element, earlier, sender) {
      const current = earlier(element.id);
      const isFetched = sender === CONNECTOR_SENDER;
      if (!current || isFetched === (current.sender === CONNECTOR_SENDER))
        return byId.admit(element, earlier);
      return isFetched ? { status: 'duplicate', id: current.id } : { status: 'accepted', data: element };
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
