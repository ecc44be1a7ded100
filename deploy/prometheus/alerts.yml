# A figure that a daemon does not know is NaN, as all of a base's figures are on a standby.
# No comparison holds for NaN, and `max` passes over it.
groups:
  - name: psvplan-service
    rules:
      - alert: PsvplanServiceLevelLow
        expr: |
          max by (base, product) (psvplan_realised_service_level_ratio{period="7d"}) < 0.8
          and max by (base, product) (sum without (outcome) (psvplan_due_orders{period="7d"})) >= 20
        for: 1h
        labels: {severity: warning, team: dispatch}
        annotations:
          summary: "{{ $labels.base }}: {{ $value | humanizePercentage }} of {{ $labels.product }} orders were on time in 7 days"
          runbook: See on the dashboard whether vessels, windows or room ran short, and try a remedy as a what-if.

      - alert: PsvplanPlannedServiceLevelLow
        expr: |
          max by (base, product) (psvplan_planned_service_level_ratio) < 0.7
          and max by (base, product) (sum without (standing) (psvplan_plan_orders)) >= 20
        for: 1h
        labels: {severity: warning, team: dispatch}
        annotations:
          summary: "{{ $labels.base }}: only {{ $value | humanizePercentage }} of open {{ $labels.product }} orders are planned on time"
          runbook: Read the orders' reasons on the board. Check first that the coming berth windows have been sent.

      - alert: PsvplanOrdersTooLarge
        expr: max by (base) (psvplan_unplanned_orders{reason="too_large"}) > 0
        for: 30m
        labels: {severity: warning, team: dispatch}
        annotations:
          summary: "{{ $labels.base }}: {{ $value }} orders fit no vessel"
          runbook: Split them, or correct their quantity or the vessels' capacity. No plan can carry them as they are.

  - name: psvplan-daemons
    rules:
      - alert: PsvplanNotScraped
        expr: absent(up{job="psvplan"})
        for: 5m
        labels: {severity: critical, team: on-call}
        annotations:
          summary: Prometheus has no psvplan daemon among its targets
          runbook: Correct the scrape job, which must be named psvplan. Until then no other alert can fire.

      - alert: PsvplanNoLeader
        expr: count by (base) (up{job="psvplan"}) unless on (base) psvplan_leader == 1
        for: 1m
        labels: {severity: critical, team: on-call}
        annotations:
          summary: "{{ $labels.base }}: no daemon is planning"
          runbook: Start the daemon. If one runs, its /readyz says why it does not lead; if it does lead, check Prometheus's token.

      - alert: PsvplanTwoLeaders
        expr: sum by (base) (psvplan_leader) > 1
        for: 1m
        labels: {severity: critical, team: on-call}
        annotations:
          summary: "{{ $labels.base }}: {{ $value }} daemons lead"
          runbook: They have different stores. Stop the one with the wrong store.url, or give each base its own label.

      - alert: PsvplanStandbyDown
        expr: up{job="psvplan"} == 0 and on (base) psvplan_leader == 1
        for: 5m
        labels: {severity: warning, team: on-call}
        annotations:
          summary: "{{ $labels.base }}: {{ $labels.instance }} is down, and another daemon leads"
          runbook: Read its last log lines and start it again, so that there is a standby.

      - alert: PsvplanFlapping
        # A restart sets the counter back, so restarts are counted by themselves.
        expr: |
          sum by (base) (increase(psvplan_takeovers_total[30m])) > 3
          or sum by (base) (changes(process_start_time_seconds{job="psvplan"}[30m])) > 3
        labels: {severity: warning, team: on-call}
        annotations:
          summary: "{{ $labels.base }}: daemons keep restarting or changing leader"
          runbook: Look for a lack of memory, and for a slow or distant database.

      - alert: PsvplanStoreFailing
        expr: psvplan_problem{check="store"} == 1
        for: 1m
        labels: {severity: critical, team: on-call}
        annotations:
          summary: "{{ $labels.base }}: {{ $labels.instance }} cannot write to its store"
          runbook: Read the cause at /readyz. Free the disk, end the lock or bring the database back, and the daemon goes on.

      - alert: PsvplanKafkaAway
        expr: psvplan_problem{check="kafka"} == 1
        for: 2m
        labels: {severity: critical, team: on-call}
        annotations:
          summary: "{{ $labels.base }}: Kafka does not answer {{ $labels.instance }}"
          runbook: Check the brokers, and the log for a refused password or certificate. Plans wait in the outbox meanwhile.

      - alert: PsvplanNotReady
        expr: psvplan_problem{check!~"standby|store|kafka"} == 1
        for: 5m
        labels: {severity: critical, team: on-call}
        annotations:
          summary: "{{ $labels.base }}: the {{ $labels.check }} check of {{ $labels.instance }} fails"
          runbook: Read /readyz and the log. If the planner or the relay is stuck, restart the daemon, which loses nothing.

      - alert: PsvplanPartFailing
        # The other parts have a check of their own.
        expr: sum by (base, part) (increase(psvplan_errors_total{part=~"history|improver"}[1h])) > 3
        labels: {severity: warning, team: on-call}
        annotations:
          summary: "{{ $labels.base }}: the {{ $labels.part }} part keeps failing"
          runbook: Plans still come. Read the log. While history fails, the store and the start-up time grow.

  - name: psvplan-planning
    rules:
      - alert: PsvplanPlanBehind
        expr: max by (base) (psvplan_plan_behind_seconds) > 120
        for: 2m
        labels: {severity: critical, team: on-call}
        annotations:
          summary: "{{ $labels.base }}: an event has waited {{ $value | humanizeDuration }} for a plan"
          runbook: Tell the dispatcher that the plan is stale. Read /readyz, then the log, and see whether the machine is overloaded.

      - alert: PsvplanSolverFailing
        expr: sum by (base) (increase(psvplan_fallbacks_total[15m])) > 3
        labels: {severity: warning, team: on-call}
        annotations:
          summary: "{{ $labels.base }}: plans go out repaired, not solved"
          runbook: The plan's fallback field has the cause. If the solver overran, give it more processor or raise planning.overrun_seconds.

  - name: psvplan-events
    rules:
      - alert: PsvplanEventsLost
        # Most gaps are found at start-up, before the first scrape, where `increase` sees no rise.
        expr: |
          increase(psvplan_offset_gaps_total[1h]) > 0
          or psvplan_offset_gaps_total > 0 and time() - process_start_time_seconds < 3600
        labels: {severity: critical, team: on-call}
        annotations:
          summary: "{{ $labels.base }}: Kafka no longer has events that were never read"
          runbook: Find the topic and offsets at /v1/rejected, and have the producers send that period again. Repeats are harmless.

      - alert: PsvplanEventsRejected
        expr: |
          increase(psvplan_events_rejected_total[15m]) > 0
          or psvplan_events_rejected_total > 0 and time() - process_start_time_seconds < 900
        labels: {severity: warning, team: on-call}
        annotations:
          summary: "{{ $labels.base }}: events were rejected, and the plan does not know of them"
          runbook: Read the reasons at /v1/rejected. Correct the events or the configuration, and send them again.

      - alert: PsvplanNoEvents
        expr: sum by (base) (increase(psvplan_events_accepted_total[12h])) == 0
        for: 1h
        labels: {severity: warning, team: on-call}
        annotations:
          summary: "{{ $labels.base }}: no event is coming in"
          runbook: Check the producers and their topic prefix. Meanwhile the daemon assumes that its plan is sailed.

      - alert: PsvplanConsumerLagging
        expr: max by (base) (psvplan_consumer_lag_messages) > 0
        for: 15m
        labels: {severity: warning, team: on-call}
        annotations:
          summary: "{{ $labels.base }}: {{ $value }} messages wait in Kafka, and it has not been read to its end for 15 minutes"
          runbook: If the lag falls, wait. If it stands still, a partition has stalled, so restart the daemon.

      - alert: PsvplanOutboxNotEmptying
        expr: max by (base) (psvplan_outbox_messages) > 0
        for: 15m
        labels: {severity: warning, team: on-call}
        annotations:
          summary: "{{ $labels.base }}: {{ $value }} messages wait to be sent, so readers of Kafka have an old plan"
          runbook: Read the relay's errors in the log. Check that the daemon may write to the outgoing topics.

      - alert: PsvplanMessagesDropped
        expr: |
          increase(psvplan_messages_dropped_total[1h]) > 0
          or psvplan_messages_dropped_total > 0 and time() - process_start_time_seconds < 3600
        labels: {severity: critical, team: on-call}
        annotations:
          summary: "{{ $labels.base }}: a message was too large for its topic, and was not sent"
          runbook: Raise max.message.bytes on the topic that the log names.

      - alert: PsvplanTopicsContested
        expr: sum by (base) (increase(psvplan_output_mends_total[1h])) > 3
        labels: {severity: critical, team: on-call}
        annotations:
          summary: "{{ $labels.base }}: something else keeps writing to the outgoing topics"
          runbook: Two stores share one kafka.topic_prefix. Stop the stray daemon, or give it a prefix of its own.
