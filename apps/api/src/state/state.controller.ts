import { Controller, Inject, Param } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Field, TEXTS, WHOLE } from '@kulkutie/api-types';
import type { CloudEvent, State } from '@kulkutie/contracts';
import { Read, Refuses } from '../http/decorators';
import { ANY_TEXT, InPath } from '../http/parameter-types';
import { DestinationStates } from './destination-states';

class DestinationPath {
  @InPath(ANY_TEXT) name!: string;
}

class DestinationState implements State {
  @Field(WHOLE, "The events include the destination's stream up to this sequence.") sequence!: number;
  @Field({ type: 'array', items: { type: 'object' } }, 'CloudEvents, in log order.') events!: CloudEvent[];
  @Field(TEXTS, "Each event's NATS subject.") subjects!: string[];
}

@ApiTags('Live events')
@Controller()
export class StateController {
  constructor(@Inject(DestinationStates) private readonly states: DestinationStates) {}

  @Read('/destinations/:name/state', "A destination's events that are in force", DestinationState)
  @Refuses(404, 'The routing rules have no such destination.')
  state(@Param() { name }: DestinationPath): Promise<State> {
    return this.states.stateOf(name);
  }
}
