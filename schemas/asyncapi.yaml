asyncapi: 3.0.0
info:
  title: Kulkutie
  version: '1'
  description: |
    The NATS subjects of Kulkutie, from the platform's side: it receives what adapters publish, and sends
    verdicts and events. Fields, fault codes and event types may be added, so pass over what you do not know.
  license:
    name: MIT
defaultContentType: application/json

servers:
  local:
    host: 127.0.0.1:4222
    protocol: nats
    description: The nats-server that `kulkutie up` starts.

channels:
  routeSets:
    address: kulkutie.in.routeset.{sender}
    description: |
      Publish with JetStream. A payload is one message, a list or JSON Lines, and at most 1 MiB.
      The format is told from the content.
    parameters:
      sender: { $ref: '#/components/parameters/sender' }
    messages:
      json:
        headers: { $ref: '#/components/schemas/inputHeaders' }
        payload: { $ref: route-set.schema.json }
      digitraffic:
        headers: { $ref: '#/components/schemas/inputHeaders' }
        payload: { $ref: route-set-digitraffic.schema.json }
      xml:
        contentType: application/xml
        headers: { $ref: '#/components/schemas/inputHeaders' }
        payload:
          type: string
          description: A RouteSetMessage element, as route-set-message.xsd defines it.

  otherInput:
    address: kulkutie.in.{kind}.{sender}
    description: As for route sets. The formats are those of Digitraffic and RUMA; see docs/reference/messages.md.
    parameters:
      kind:
        enum: [timetable, stations, trackwork, restriction, elements, override, acknowledgement]
      sender: { $ref: '#/components/parameters/sender' }
    messages:
      timetable:
        description: One train of Digitraffic's /trains.
        headers: { $ref: '#/components/schemas/inputHeaders' }
        payload: { type: object, required: [trainNumber, departureDate, timeTableRows] }
      station:
        description: One entry of Digitraffic's /metadata/stations.
        headers: { $ref: '#/components/schemas/inputHeaders' }
        payload: { type: object, required: [stationShortCode, stationName] }
      notification:
        description: Track work or a traffic restriction, with RUMA's Finnish keys or Digitraffic's English ones.
        headers: { $ref: '#/components/schemas/inputHeaders' }
        payload: { type: object, required: [id, version, state, organization, created, modified] }
      override:
        description: An operator sets, hides or releases a call's track.
        headers: { $ref: '#/components/schemas/inputHeaders' }
        payload: { type: object, required: [trainNumber, departureDate, stationCode, action] }
      acknowledgement:
        description: An operator has seen a conflict or an impact.
        headers: { $ref: '#/components/schemas/inputHeaders' }
        payload: { type: object, required: [eventId] }
      element:
        headers: { $ref: '#/components/schemas/inputHeaders' }
        payload: { $ref: element.schema.json }
      elementTable:
        contentType: text/csv
        headers: { $ref: '#/components/schemas/inputHeaders' }
        payload:
          type: string
          description: The columns are id, kind, station, name and signalType.

  verdicts:
    address: kulkutie.verdict.{sender}
    description: Core NATS, so subscribe before you publish. After a crash a result may come twice.
    parameters:
      sender: { $ref: '#/components/parameters/sender' }
    messages:
      verdicts:
        payload: { $ref: verdicts.schema.json }

  rejections:
    address: kulkutie.rejected.{sender}
    description: Kept in the JetStream stream KULKUTIE_REJECTED. The type is kulkutie.rejected.v1.
    parameters:
      sender: { $ref: '#/components/parameters/sender' }
    messages:
      event: { $ref: '#/components/messages/event' }

  events:
    address: kulkutie.out.{destination}.{kind}.{station}.{train}
    description: Kept in the JetStream stream KULKUTIE_OUT_<destination>, each event once and in log order.
    parameters:
      destination: { $ref: '#/components/parameters/destination' }
      kind: { $ref: '#/components/parameters/kind' }
      station: { $ref: '#/components/parameters/station' }
      train: { $ref: '#/components/parameters/train' }
    messages:
      event: { $ref: '#/components/messages/event' }

  replays:
    address: kulkutie.replay.{destination}.{kind}.{station}.{train}
    description: History that an operator sends again. Kept in the JetStream stream KULKUTIE_REPLAY_<destination>.
    parameters:
      destination: { $ref: '#/components/parameters/destination' }
      kind: { $ref: '#/components/parameters/kind' }
      station: { $ref: '#/components/parameters/station' }
      train: { $ref: '#/components/parameters/train' }
    messages:
      event: { $ref: '#/components/messages/event' }

  state:
    address: kulkutie.state.{destination}
    description: >-
      A request for the events in force. The reply is {sequence, events, subjects}, with `next` if more pages follow,
      or {status, detail}.
    parameters:
      destination: { $ref: '#/components/parameters/destination' }
    messages:
      request:
        contentType: application/json
        payload:
          type: object
          properties:
            next: { type: string, description: From the page before. }
            sequence: { type: integer, minimum: 0, description: A sequence of the destination's stream. }
            consumer: { type: string, description: A durable consumer to move to just after the state. }

operations:
  receiveRouteSets:
    action: receive
    channel: { $ref: '#/channels/routeSets' }
  receiveOtherInput:
    action: receive
    channel: { $ref: '#/channels/otherInput' }
  sendVerdicts:
    action: send
    channel: { $ref: '#/channels/verdicts' }
  sendRejections:
    action: send
    channel: { $ref: '#/channels/rejections' }
  sendEvents:
    action: send
    channel: { $ref: '#/channels/events' }
  answerState:
    action: receive
    channel: { $ref: '#/channels/state' }
  sendReplays:
    action: send
    channel: { $ref: '#/channels/replays' }

components:
  messages:
    event:
      contentType: application/cloudevents+json
      payload: { $ref: event.schema.json }
  parameters:
    sender:
      description: The adapter's name, of 1 to 64 letters, digits, - or _.
    destination:
      description: A destination of the routing rules, or the built-in `all`.
    kind:
      enum:
        [
          routeset,
          timetable,
          stations,
          trackwork,
          restriction,
          elements,
          override,
          acknowledgement,
          trackchange,
          conflict,
          impact,
          erasure,
        ]
    station:
      description: A station code, or _ where none applies. A route set's is that of its end.
    train:
      description: A train number, or _ where none applies.
  schemas:
    inputHeaders:
      type: object
      properties:
        Nats-Msg-Id:
          type: string
          description: Makes a retry harmless, and is echoed in the verdicts. A sender gives each to one payload only.
