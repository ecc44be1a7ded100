# promtool test rules deploy/prometheus/alerts_test.yml
rule_files: [alerts.yml]
evaluation_interval: 30s

tests:
  - name: PsvplanServiceLevelLow fires on the leader's figure, and not on a few orders or on none
    interval: 5m
    input_series:
      - series: psvplan_realised_service_level_ratio{job="psvplan", base="north", instance="a", product="deck", period="7d"}
        values: 0.75x14
      - series: psvplan_due_orders{job="psvplan", base="north", instance="a", product="deck", period="7d", outcome="on_time"}
        values: 15x14
      - series: psvplan_due_orders{job="psvplan", base="north", instance="a", product="deck", period="7d", outcome="undelivered"}
        values: 5x14
      - series: psvplan_realised_service_level_ratio{job="psvplan", base="north", instance="b", product="deck", period="7d"}
        values: NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN
      - series: psvplan_due_orders{job="psvplan", base="north", instance="b", product="deck", period="7d", outcome="on_time"}
        values: NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN
      - series: psvplan_realised_service_level_ratio{job="psvplan", base="north", instance="a", product="diesel", period="7d"}
        values: 0x14
      - series: psvplan_due_orders{job="psvplan", base="north", instance="a", product="diesel", period="7d", outcome="late"}
        values: 2x14
      - series: psvplan_realised_service_level_ratio{job="psvplan", base="north", instance="a", product="water", period="7d"}
        values: NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN
      - series: psvplan_realised_service_level_ratio{job="psvplan", base="south", instance="c", product="deck", period="7d"}
        values: 0.85x14
      - series: psvplan_due_orders{job="psvplan", base="south", instance="c", product="deck", period="7d", outcome="on_time"}
        values: 100x14
    promql_expr_test:
      - eval_time: 55m
        expr: &ServiceLevelLow count without (alertname, alertstate, job, severity, team) (ALERTS{alertname="PsvplanServiceLevelLow", alertstate="firing"})
        exp_samples: []
      - eval_time: 65m
        expr: *ServiceLevelLow
        exp_samples: [{labels: '{base="north", product="deck"}', value: 1}]
    alert_rule_test:
      - eval_time: 65m
        alertname: PsvplanServiceLevelLow
        exp_alerts:
          - exp_labels: {base: north, product: deck, severity: warning, team: dispatch}
            exp_annotations:
              summary: "north: 75% of deck orders were on time in 7 days"
              runbook: See on the dashboard whether vessels, windows or room ran short, and try a remedy as a what-if.

  - name: PsvplanPlannedServiceLevelLow fires, but not on a few orders
    interval: 5m
    input_series:
      - series: psvplan_planned_service_level_ratio{job="psvplan", base="north", instance="a", product="deck"}
        values: 0.5x14
      - series: psvplan_plan_orders{job="psvplan", base="north", instance="a", product="deck", standing="on_time"}
        values: 10x14
      - series: psvplan_plan_orders{job="psvplan", base="north", instance="a", product="deck", standing="unplanned"}
        values: 10x14
      - series: psvplan_planned_service_level_ratio{job="psvplan", base="north", instance="a", product="diesel"}
        values: 0x14
      - series: psvplan_plan_orders{job="psvplan", base="north", instance="a", product="diesel", standing="late"}
        values: 3x14
    promql_expr_test:
      - eval_time: 55m
        expr: &PlannedServiceLevelLow count without (alertname, alertstate, job, severity, team) (ALERTS{alertname="PsvplanPlannedServiceLevelLow", alertstate="firing"})
        exp_samples: []
      - eval_time: 65m
        expr: *PlannedServiceLevelLow
        exp_samples: [{labels: '{base="north", product="deck"}', value: 1}]

  - name: PsvplanOrdersTooLarge fires, but not for other reasons
    interval: 1m
    input_series:
      - series: psvplan_unplanned_orders{job="psvplan", base="north", instance="a", reason="too_large"}
        values: 1x40
      - series: psvplan_unplanned_orders{job="psvplan", base="south", instance="c", reason="capacity"}
        values: 9x40
    promql_expr_test:
      - eval_time: 25m
        expr: &OrdersTooLarge count without (alertname, alertstate, job, severity, team) (ALERTS{alertname="PsvplanOrdersTooLarge", alertstate="firing"})
        exp_samples: []
      - eval_time: 35m
        expr: *OrdersTooLarge
        exp_samples: [{labels: '{base="north"}', value: 1}]

  - name: PsvplanNotScraped fires once the last target has gone
    interval: 1m
    input_series:
      - series: up{job="psvplan", base="north", instance="a"}
        values: 1x10 stale
    promql_expr_test:
      - eval_time: 10m
        expr: &NotScraped count without (alertname, alertstate, job, severity, team) (ALERTS{alertname="PsvplanNotScraped", alertstate="firing"})
        exp_samples: []
      - eval_time: 17m
        expr: *NotScraped
        exp_samples: [{labels: '{}', value: 1}]

  - name: PsvplanNoLeader fires, but not during a takeover, and whatever another base does
    interval: 1m
    input_series:
      - series: up{job="psvplan", base="north", instance="a"}
        values: 1 1 0x10
      - series: psvplan_leader{job="psvplan", base="north", instance="a"}
        values: 1 1 stale
      - series: up{job="psvplan", base="north", instance="b"}
        values: 1x12
      - series: psvplan_leader{job="psvplan", base="north", instance="b"}
        values: 0 0 0 1 1 1 0x6
      - series: up{job="psvplan", base="south", instance="c"}
        values: 1x12
      - series: psvplan_leader{job="psvplan", base="south", instance="c"}
        values: 1x12
    promql_expr_test:
      - eval_time: 2m30s
        expr: &NoLeader count without (alertname, alertstate, job, severity, team) (ALERTS{alertname="PsvplanNoLeader", alertstate="firing"})
        exp_samples: []
      - eval_time: 5m
        expr: *NoLeader
        exp_samples: []
      - eval_time: 8m
        expr: *NoLeader
        exp_samples: [{labels: '{base="north"}', value: 1}]

  - name: PsvplanNoLeader fires when a lone daemon is down
    interval: 1m
    input_series:
      - series: up{job="psvplan", base="north", instance="a"}
        values: 1 0x5
      - series: psvplan_leader{job="psvplan", base="north", instance="a"}
        values: 1 stale
    promql_expr_test:
      - eval_time: 0m
        expr: &NoLeader2 count without (alertname, alertstate, job, severity, team) (ALERTS{alertname="PsvplanNoLeader", alertstate="firing"})
        exp_samples: []
      - eval_time: 3m
        expr: *NoLeader2
        exp_samples: [{labels: '{base="north"}', value: 1}]

  - name: PsvplanTwoLeaders fires, but not for the leaders of two bases
    interval: 1m
    input_series:
      - series: psvplan_leader{job="psvplan", base="north", instance="a"}
        values: 1x10
      - series: psvplan_leader{job="psvplan", base="north", instance="b"}
        values: 0x4 1x5
      - series: psvplan_leader{job="psvplan", base="south", instance="c"}
        values: 1x10
    promql_expr_test:
      - eval_time: 4m
        expr: &TwoLeaders count without (alertname, alertstate, job, severity, team) (ALERTS{alertname="PsvplanTwoLeaders", alertstate="firing"})
        exp_samples: []
      - eval_time: 7m
        expr: *TwoLeaders
        exp_samples: [{labels: '{base="north"}', value: 1}]

  - name: PsvplanStandbyDown fires, but not where no daemon leads, which is another alert
    interval: 1m
    input_series:
      - series: up{job="psvplan", base="north", instance="a"}
        values: 1x10
      - series: psvplan_leader{job="psvplan", base="north", instance="a"}
        values: 1x10
      - series: up{job="psvplan", base="north", instance="b"}
        values: 0x10
      - series: up{job="psvplan", base="south", instance="c"}
        values: 0x10
    promql_expr_test:
      - eval_time: 4m
        expr: &StandbyDown count without (alertname, alertstate, job, severity, team) (ALERTS{alertname="PsvplanStandbyDown", alertstate="firing"})
        exp_samples: []
      - eval_time: 6m
        expr: *StandbyDown
        exp_samples: [{labels: '{base="north", instance="b"}', value: 1}]

  - name: PsvplanFlapping fires on takeovers, but not on one
    interval: 1m
    input_series:
      - series: psvplan_takeovers_total{job="psvplan", base="north", instance="a"}
        values: 0x10 1x20 2 2 3 3 4 4
      - series: psvplan_takeovers_total{job="psvplan", base="north", instance="b"}
        values: 0x30 0 1 1 2 2 2
    promql_expr_test:
      - eval_time: 29m
        expr: &Flapping count without (alertname, alertstate, job, severity, team) (ALERTS{alertname="PsvplanFlapping", alertstate="firing"})
        exp_samples: []
      - eval_time: 37m
        expr: *Flapping
        exp_samples: [{labels: '{base="north"}', value: 1}]

  - name: PsvplanFlapping fires on restarts, but not on one
    interval: 1m
    input_series:
      - series: process_start_time_seconds{job="psvplan", base="north", instance="a"}
        values: 0x5 300x5 700+60x5
    promql_expr_test:
      - eval_time: 11m
        expr: &Flapping2 count without (alertname, alertstate, job, severity, team) (ALERTS{alertname="PsvplanFlapping", alertstate="firing"})
        exp_samples: []
      - eval_time: 16m
        expr: *Flapping2
        exp_samples: [{labels: '{base="north"}', value: 1}]

  - name: PsvplanStoreFailing fires, but not on a moment's lock
    interval: 1m
    input_series:
      - series: psvplan_problem{job="psvplan", base="north", instance="a", check="store"}
        values: 0 1 0 0 1x5
    promql_expr_test:
      - eval_time: 1m30s
        expr: &StoreFailing count without (alertname, alertstate, job, severity, team) (ALERTS{alertname="PsvplanStoreFailing", alertstate="firing"})
        exp_samples: []
      - eval_time: 6m
        expr: *StoreFailing
        exp_samples: [{labels: '{base="north", check="store", instance="a"}', value: 1}]

  - name: PsvplanKafkaAway fires, but not on a broker's restart
    interval: 1m
    input_series:
      - series: psvplan_problem{job="psvplan", base="north", instance="a", check="kafka"}
        values: 0 1 0 0 1x5
    promql_expr_test:
      - eval_time: 1m30s
        expr: &KafkaAway count without (alertname, alertstate, job, severity, team) (ALERTS{alertname="PsvplanKafkaAway", alertstate="firing"})
        exp_samples: []
      - eval_time: 7m
        expr: *KafkaAway
        exp_samples: [{labels: '{base="north", check="kafka", instance="a"}', value: 1}]

  - name: PsvplanNotReady fires, but not for a standby, nor while the solver compiles
    interval: 1m
    input_series:
      - series: psvplan_problem{job="psvplan", base="north", instance="b", check="standby"}
        values: 1x20
      - series: psvplan_problem{job="psvplan", base="north", instance="a", check="solver"}
        values: 1x2 0x17
      - series: psvplan_problem{job="psvplan", base="north", instance="a", check="planner"}
        values: 0x9 1x10
    promql_expr_test:
      - eval_time: 2m
        expr: &NotReady count without (alertname, alertstate, job, severity, team) (ALERTS{alertname="PsvplanNotReady", alertstate="firing"})
        exp_samples: []
      - eval_time: 9m
        expr: *NotReady
        exp_samples: []
      - eval_time: 16m
        expr: *NotReady
        exp_samples: [{labels: '{base="north", check="planner", instance="a"}', value: 1}]

  - name: PsvplanPartFailing fires, but not on one error
    interval: 1m
    input_series:
      - series: psvplan_errors_total{job="psvplan", base="north", instance="a", part="history"}
        values: 0x5 1x10 2+1x10
    promql_expr_test:
      - eval_time: 15m
        expr: &PartFailing count without (alertname, alertstate, job, severity, team) (ALERTS{alertname="PsvplanPartFailing", alertstate="firing"})
        exp_samples: []
      - eval_time: 25m
        expr: *PartFailing
        exp_samples: [{labels: '{base="north", part="history"}', value: 1}]

  - name: PsvplanPlanBehind fires, but not on a standby's NaN
    interval: 1m
    input_series:
      - series: psvplan_plan_behind_seconds{job="psvplan", base="north", instance="a"}
        values: 0 1 90 0 0+60x10
      - series: psvplan_plan_behind_seconds{job="psvplan", base="north", instance="b"}
        values: NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN
    promql_expr_test:
      - eval_time: 5m
        expr: &PlanBehind count without (alertname, alertstate, job, severity, team) (ALERTS{alertname="PsvplanPlanBehind", alertstate="firing"})
        exp_samples: []
      - eval_time: 10m
        expr: *PlanBehind
        exp_samples: [{labels: '{base="north"}', value: 1}]

  - name: PsvplanSolverFailing fires, but not on one fallback
    interval: 1m
    input_series:
      - series: psvplan_fallbacks_total{job="psvplan", base="north", instance="a", cause="overran"}
        values: 0x5 1x20 2+1x10
    promql_expr_test:
      - eval_time: 20m
        expr: &SolverFailing count without (alertname, alertstate, job, severity, team) (ALERTS{alertname="PsvplanSolverFailing", alertstate="firing"})
        exp_samples: []
      - eval_time: 35m
        expr: *SolverFailing
        exp_samples: [{labels: '{base="north"}', value: 1}]

  - name: PsvplanEventsLost fires for a while after a rise
    interval: 1m
    input_series:
      - series: psvplan_offset_gaps_total{job="psvplan", base="north", instance="a"}
        values: 0x100 1x100
      - series: process_start_time_seconds{job="psvplan", base="north", instance="a"}
        values: 0x200
    promql_expr_test:
      - eval_time: 99m
        expr: &EventsLost count without (alertname, alertstate, job, severity, team) (ALERTS{alertname="PsvplanEventsLost", alertstate="firing"})
        exp_samples: []
      - eval_time: 102m
        expr: *EventsLost
        exp_samples: [{labels: '{base="north", instance="a"}', value: 1}]
      - eval_time: 165m
        expr: *EventsLost
        exp_samples: []

  - name: PsvplanEventsLost fires when the rise came before the first scrape
    interval: 1m
    input_series:
      - series: psvplan_offset_gaps_total{job="psvplan", base="north", instance="a"}
        values: 1x100
      - series: process_start_time_seconds{job="psvplan", base="north", instance="a"}
        values: 0x100
    promql_expr_test:
      - eval_time: 1m
        expr: &EventsLost2 count without (alertname, alertstate, job, severity, team) (ALERTS{alertname="PsvplanEventsLost", alertstate="firing"})
        exp_samples: [{labels: '{base="north", instance="a"}', value: 1}]
      - eval_time: 65m
        expr: *EventsLost2
        exp_samples: []

  - name: PsvplanEventsRejected fires for a while after a rise
    interval: 1m
    input_series:
      - series: psvplan_events_rejected_total{job="psvplan", base="north", instance="a"}
        values: 0x100 1x100
      - series: process_start_time_seconds{job="psvplan", base="north", instance="a"}
        values: 0x200
    promql_expr_test:
      - eval_time: 99m
        expr: &EventsRejected count without (alertname, alertstate, job, severity, team) (ALERTS{alertname="PsvplanEventsRejected", alertstate="firing"})
        exp_samples: []
      - eval_time: 102m
        expr: *EventsRejected
        exp_samples: [{labels: '{base="north", instance="a"}', value: 1}]
      - eval_time: 120m
        expr: *EventsRejected
        exp_samples: []

  - name: PsvplanEventsRejected fires when the rise came before the first scrape
    interval: 1m
    input_series:
      - series: psvplan_events_rejected_total{job="psvplan", base="north", instance="a"}
        values: 1x100
      - series: process_start_time_seconds{job="psvplan", base="north", instance="a"}
        values: 0x100
    promql_expr_test:
      - eval_time: 1m
        expr: &EventsRejected2 count without (alertname, alertstate, job, severity, team) (ALERTS{alertname="PsvplanEventsRejected", alertstate="firing"})
        exp_samples: [{labels: '{base="north", instance="a"}', value: 1}]
      - eval_time: 20m
        expr: *EventsRejected2
        exp_samples: []

  - name: PsvplanNoEvents fires, but not because a standby takes none
    interval: 5m
    input_series:
      - series: psvplan_events_accepted_total{job="psvplan", base="north", instance="a"}
        values: 0+5x24 120x170
      - series: psvplan_events_accepted_total{job="psvplan", base="north", instance="b"}
        values: 0x194
    promql_expr_test:
      - eval_time: 13h
        expr: &NoEvents count without (alertname, alertstate, job, severity, team) (ALERTS{alertname="PsvplanNoEvents", alertstate="firing"})
        exp_samples: []
      - eval_time: 15h30m
        expr: *NoEvents
        exp_samples: [{labels: '{base="north"}', value: 1}]

  - name: PsvplanConsumerLagging fires, but not on a burst that is read
    interval: 1m
    input_series:
      - series: psvplan_consumer_lag_messages{job="psvplan", base="north", instance="a"}
        values: 90000 40000 0x5 3x20
    promql_expr_test:
      - eval_time: 16m
        expr: &ConsumerLagging count without (alertname, alertstate, job, severity, team) (ALERTS{alertname="PsvplanConsumerLagging", alertstate="firing"})
        exp_samples: []
      - eval_time: 24m
        expr: *ConsumerLagging
        exp_samples: [{labels: '{base="north"}', value: 1}]

  - name: PsvplanOutboxNotEmptying fires, but not while messages pass through
    interval: 1m
    input_series:
      - series: psvplan_outbox_messages{job="psvplan", base="north", instance="a"}
        values: 4 0 9 0x5 2+2x20
    promql_expr_test:
      - eval_time: 16m
        expr: &OutboxNotEmptying count without (alertname, alertstate, job, severity, team) (ALERTS{alertname="PsvplanOutboxNotEmptying", alertstate="firing"})
        exp_samples: []
      - eval_time: 25m
        expr: *OutboxNotEmptying
        exp_samples: [{labels: '{base="north"}', value: 1}]

  - name: PsvplanMessagesDropped fires for a while after a rise
    interval: 1m
    input_series:
      - series: psvplan_messages_dropped_total{job="psvplan", base="north", instance="a"}
        values: 0x100 1x100
      - series: process_start_time_seconds{job="psvplan", base="north", instance="a"}
        values: 0x200
    promql_expr_test:
      - eval_time: 99m
        expr: &MessagesDropped count without (alertname, alertstate, job, severity, team) (ALERTS{alertname="PsvplanMessagesDropped", alertstate="firing"})
        exp_samples: []
      - eval_time: 102m
        expr: *MessagesDropped
        exp_samples: [{labels: '{base="north", instance="a"}', value: 1}]
      - eval_time: 165m
        expr: *MessagesDropped
        exp_samples: []

  - name: PsvplanMessagesDropped fires when the rise came before the first scrape
    interval: 1m
    input_series:
      - series: psvplan_messages_dropped_total{job="psvplan", base="north", instance="a"}
        values: 1x100
      - series: process_start_time_seconds{job="psvplan", base="north", instance="a"}
        values: 0x100
    promql_expr_test:
      - eval_time: 1m
        expr: &MessagesDropped2 count without (alertname, alertstate, job, severity, team) (ALERTS{alertname="PsvplanMessagesDropped", alertstate="firing"})
        exp_samples: [{labels: '{base="north", instance="a"}', value: 1}]
      - eval_time: 65m
        expr: *MessagesDropped2
        exp_samples: []

  - name: PsvplanTopicsContested fires, but not on the one mend after a takeover
    interval: 1m
    input_series:
      - series: psvplan_output_mends_total{job="psvplan", base="north", instance="a"}
        values: 0x5 1x10 2+1x10
    promql_expr_test:
      - eval_time: 15m
        expr: &TopicsContested count without (alertname, alertstate, job, severity, team) (ALERTS{alertname="PsvplanTopicsContested", alertstate="firing"})
        exp_samples: []
      - eval_time: 25m
        expr: *TopicsContested
        exp_samples: [{labels: '{base="north"}', value: 1}]
